package io.lsd.cli;

import io.lsd.api.Limits;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For a load that can do without threads. It excludes {@code --clients}. */
final class InFlightOption {
  @Option(
      names = "--in-flight",
      paramLabel = "N",
      converter = Count.class,
      description = "Keep N asynchronous transactions under way, in place of threads.")
  @Nullable Integer count;

  static final class Count extends Ranges.Whole {
    Count() {
      super(1, Limits.ASYNC_IN_FLIGHT);
    }
  }
}
