package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.experiments.LsdServers;
import io.lsd.micro.Branching;
import io.lsd.micro.Checkout;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import java.util.List;
import java.util.Optional;

/** One partition, replicated or not. */
final class LsdContender implements Contender {
  /** The server's JIT compiler shares the cores with the load, and with the client's compiler. */
  private static final int WARMUP_FACTOR = 6;

  /** The members' JIT compilers share the cores with the load, and with each other. */
  private static final int REPLICATED_WARMUP_FACTOR = 12;

  private final List<Form> forms;

  private final LsdServers lsd;

  LsdContender(ServerSpec spec, List<Form> forms) {
    this.forms = forms;
    lsd = new LsdServers(spec);
  }

  @Override
  public String describe() {
    return lsd.describe();
  }

  @Override
  public Optional<String> caveat() {
    return lsd.elections();
  }

  @Override
  public int warmupFactor() {
    return lsd.servers().spec().isReplicated() ? REPLICATED_WARMUP_FACTOR : WARMUP_FACTOR;
  }

  @Override
  public List<ProcessHandle> processes() {
    return lsd.processes();
  }

  @Override
  public List<Form> forms() {
    return forms;
  }

  @Override
  public Microbenchmark checkout(Form form) {
    Style style = form == Form.LSD_INTERACTIVE ? Style.PAPER : Style.TUNED;
    Transactor transactor = new Transactor(lsd.database(), style);
    if (form == Form.LSD_ENCODED) {
      return new EncodedCheckout(transactor, lsd.servers().address(0));
    }
    boolean calls = form == Form.LSD_PROCEDURE || form == Form.LSD_ASYNCHRONOUS_PROCEDURE;
    Branching check = calls ? Branching.IN_PROCEDURE : Branching.of(style, false);
    return new Checkout(transactor, KeySpace.fresh(), check, 100, Ledger.PLENTY);
  }

  @Override
  public void close() {
    lsd.close();
  }
}
