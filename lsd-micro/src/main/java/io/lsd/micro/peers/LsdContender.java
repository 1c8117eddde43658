package io.lsd.micro.peers;

import io.lsd.api.Database;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.client.Lsd;
import io.lsd.micro.Check;
import io.lsd.micro.Checkout;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import io.lsd.micro.Microbenchmark;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One partition on the default engine. */
final class LsdContender implements Contender {
  private static final String ENGINE = "occ-lsd";

  private final ServerProcesses server;
  private final Database database;

  LsdContender(@Nullable String heap) {
    server = ServerProcesses.start(ServerSpec.of(ENGINE, 1).withHeap(heap));
    try {
      database = Lsd.connect(server.addresses());
    } catch (RuntimeException failure) {
      server.close();
      throw failure;
    }
  }

  @Override
  public String describe() {
    return "LSD (" + ENGINE + ") on Java " + Runtime.version().feature();
  }

  @Override
  public List<Form> forms() {
    return List.of(Form.LSD_REQUIRE, Form.LSD_INTERACTIVE, Form.LSD_ASYNCHRONOUS);
  }

  @Override
  public Microbenchmark checkout(Form form) {
    Style style = form == Form.LSD_INTERACTIVE ? Style.PAPER : Style.TUNED;
    Transactor transactor = new Transactor(database, style);
    return new Checkout(transactor, KeySpace.fresh(), Check.of(style, false), 100, Ledger.PLENTY);
  }

  @Override
  public void close() {
    try (server) {
      database.close();
    }
  }
}
