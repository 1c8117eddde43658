package io.lsd.cli;

import picocli.CommandLine.Option;

/** For an experiment that measures ratios in turns, and latencies in runs alone. */
final class RatiosOnlyOption {
  @Option(
      names = "--ratios-only",
      description = "Only take turns. Leave out the runs alone, which give the latencies.")
  boolean given;
}
