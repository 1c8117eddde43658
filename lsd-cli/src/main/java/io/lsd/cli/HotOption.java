package io.lsd.cli;

import picocli.CommandLine.Option;

/** For a microbenchmark whose clients may each have a key of their own. */
final class HotOption {
  @Option(
      names = "--hot",
      paramLabel = "PERCENT",
      converter = Ranges.Percent.class,
      description = "Share of transactions on the hot key; the rest use their own. Default: 100.")
  int percent = 100;
}
