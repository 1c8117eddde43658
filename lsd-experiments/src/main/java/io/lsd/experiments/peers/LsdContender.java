package io.lsd.experiments.peers;

import io.lsd.api.Database;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.client.Lsd;
import io.lsd.micro.Branching;
import io.lsd.micro.Checkout;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import io.lsd.micro.Microbenchmark;
import java.util.List;

/** One partition, replicated or not. */
final class LsdContender implements Contender {
  /** The members' JIT compilers share the cores with the load, and with each other. */
  private static final int REPLICATED_WARMUP_FACTOR = 12;

  private final List<Form> forms;

  private final ServerProcesses server;
  private final Database database;

  LsdContender(ServerSpec spec, List<Form> forms) {
    this.forms = forms;
    server = ServerProcesses.start(spec);
    try {
      database = Lsd.connect(server.addresses());
    } catch (RuntimeException failure) {
      server.close();
      throw failure;
    }
  }

  @Override
  public String describe() {
    ServerSpec spec = server.spec();
    String members = spec.isReplicated() ? ", " + spec.replicas() + " members" : "";
    return "LSD (" + spec.engine() + members + ") on Java " + Runtime.version().feature();
  }

  @Override
  public int warmupFactor() {
    return server.spec().isReplicated() ? REPLICATED_WARMUP_FACTOR : 1;
  }

  @Override
  public List<ProcessHandle> processes() {
    return server.processes();
  }

  @Override
  public List<Form> forms() {
    return forms;
  }

  @Override
  public Microbenchmark checkout(Form form) {
    Style style = form == Form.LSD_INTERACTIVE ? Style.PAPER : Style.TUNED;
    Transactor transactor = new Transactor(database, style);
    if (form == Form.LSD_ENCODED) {
      return new EncodedCheckout(transactor, server.address(0));
    }
    return new Checkout(
        transactor, KeySpace.fresh(), Branching.of(style, false), 100, Ledger.PLENTY);
  }

  @Override
  public void close() {
    try (server) {
      database.close();
    }
  }
}
