package io.lsd.cli;

import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.IdleWaiters;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "waiters",
    description = "Measure checkout on a temporary server in turns, with and without waiters.",
    footer = {"", "Example:", "  lsd bench waiters --baseline 3"})
final class WaitersCommand implements Callable<Integer> {
  @Mixin ScenarioOptions options = new ScenarioOptions("256m");
  @Mixin BaselineOption baseline;

  @Option(
      names = "--elsewhere",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "Waiters on keys that nobody writes. Default: 10000.")
  int elsewhere = 10_000;

  @Option(
      names = "--hot",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "Waiters on the hot key. Default: 100.")
  int hot = 100;

  @Option(
      names = "--turns",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How often each is measured. Default: 3.")
  int turns = 3;

  @Override
  public Integer call() {
    return options.run(
        ServerSpec.of("occ-lsd", 1), new IdleWaiters(elsewhere, hot, turns, baseline.length));
  }
}
