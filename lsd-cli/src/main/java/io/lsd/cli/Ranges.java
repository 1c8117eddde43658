package io.lsd.cli;

import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Converters for the numeric options of workloads, which refuse what is out of range. */
final class Ranges {
  private Ranges() {}

  /** A subclass states the bounds. */
  abstract static class Whole implements ITypeConverter<Integer> {
    private final int least;
    private final int most;

    Whole(int least, int most) {
      this.least = least;
      this.most = most;
    }

    @Override
    public Integer convert(String text) {
      long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
      if (number < least || number > most) {
        throw new TypeConversionException(
            "'" + text + "' is not a whole number from " + least + " to " + most);
      }
      return (int) number;
    }
  }

  static final class Positive extends Whole {
    Positive() {
      super(1, 1_000_000_000);
    }
  }

  static final class Percent extends Whole {
    Percent() {
      super(0, 100);
    }
  }

  /** Each is a thread. */
  static final class Clients extends Whole {
    Clients() {
      super(1, 4096);
    }
  }

  /** Each is a process. */
  static final class Partitions extends Whole {
    Partitions() {
      super(1, 64);
    }
  }

  /** Each is a process. */
  static final class Replicas extends Whole {
    Replicas() {
      super(1, 7);
    }
  }

  /** Enough replicas for a majority to outlive the loss of one. */
  static final class Survivors extends Whole {
    Survivors() {
      super(3, 7);
    }
  }

  static class SecondsOrZero implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      if (!text.matches("\\d{1,6}(\\.\\d{1,3})?")) {
        throw new TypeConversionException(
            "'" + text + "' is not a number of seconds, as 10 or 0.5");
      }
      return Duration.parse("PT" + text + "S");
    }
  }

  static final class Seconds extends SecondsOrZero {
    @Override
    public Duration convert(String text) {
      Duration duration = super.convert(text);
      if (duration.isZero()) {
        throw new TypeConversionException("it must be more than 0 seconds");
      }
      return duration;
    }
  }

  static final class Heap implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      if (!text.matches("[1-9]\\d{0,5}[mMgG]")) {
        throw new TypeConversionException("'" + text + "' is not a size such as 256m or 2g");
      }
      return text;
    }
  }
}
