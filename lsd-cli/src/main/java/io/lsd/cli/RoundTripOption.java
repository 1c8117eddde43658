package io.lsd.cli;

import java.math.BigDecimal;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The network that a benchmark puts between its clients and its temporary servers. */
final class RoundTripOption {
  @Option(
      names = "--rtt",
      paramLabel = "MILLISECONDS",
      converter = Milliseconds.class,
      description =
          "Add this round-trip time between clients and temporary servers, as 0.5. Default: 0.")
  Duration time = Duration.ZERO;

  static final class Milliseconds implements ITypeConverter<Duration> {
    /** The relay takes about this long by itself. */
    private static final Duration SHORTEST = Duration.ofNanos(100_000);

    /** A connection takes several round trips, and must be made before it times out. */
    private static final Duration LONGEST = Duration.ofMillis(200);

    @Override
    public Duration convert(String text) {
      if (text.matches("\\d{1,6}(\\.\\d{1,3})?")) {
        Duration time = Duration.ofNanos(new BigDecimal(text).movePointRight(6).longValueExact());
        if (time.isZero() || (time.compareTo(SHORTEST) >= 0 && time.compareTo(LONGEST) <= 0)) {
          return time;
        }
      }
      throw new TypeConversionException(
          "'" + text + "' is not a number of milliseconds from 0.1 to 200, as 0.5, or 0 for none");
    }
  }
}
