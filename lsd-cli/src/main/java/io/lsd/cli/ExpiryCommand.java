package io.lsd.cli;

import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.MassExpiry;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "expiry",
    description = "Let many holds expire at once on a temporary server under checkout load.",
    footer = {"", "Example:", "  lsd bench expiry --holds 100000"})
final class ExpiryCommand implements Callable<Integer> {
  @Mixin ScenarioOptions options = new ScenarioOptions("256m");
  @Mixin BaselineOption baseline;

  @Option(
      names = "--holds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How many keys expire, each with an action. Default: 1000000.")
  int holds = 1_000_000;

  @Override
  public Integer call() {
    return options.run(ServerSpec.of("occ-lsd", 1), new MassExpiry(holds, baseline.length));
  }
}
