package io.lsd.cli;

import java.time.Duration;
import picocli.CommandLine.Option;

/** For a scenario that compares the load meanwhile with the load before. */
final class BaselineOption {
  @Option(
      names = "--baseline",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long the undisturbed load is measured each time. Default: 10.")
  Duration length = Duration.ofSeconds(10);
}
