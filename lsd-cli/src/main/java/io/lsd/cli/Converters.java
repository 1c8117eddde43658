package io.lsd.cli;

import io.lsd.client.history.Cursor;
import io.lsd.server.node.Endpoint;
import io.lsd.tools.shell.DurationText;
import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Sizes;
import io.lsd.tools.text.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.function.Function;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the arguments that are no plain numbers. */
final class Converters {
  private Converters() {}

  private static <T> T parse(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException mistake) {
      throw new TypeConversionException(ErrorReport.describe(mistake));
    }
  }

  static final class ToPrefix implements ITypeConverter<Prefix> {
    @Override
    public Prefix convert(String text) {
      return parse(text, Prefix::parse);
    }
  }

  static final class ToDuration implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(text, DurationText::parse);
    }
  }

  static final class ToSize implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return parse(text, Sizes::parse);
    }
  }

  static final class ToCursor implements ITypeConverter<Cursor> {
    @Override
    public Cursor convert(String text) {
      return parse(text, Cursor::parse);
    }
  }

  static final class ToEndpoint implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return parse(text, Endpoint::parse);
    }
  }

  static final class ToTime implements ITypeConverter<Instant> {
    @Override
    public Instant convert(String text) {
      try {
        return Times.parse(text);
      } catch (DateTimeParseException mistake) {
        throw new TypeConversionException(
            "'%s' is not a time with its offset from UTC, such as 2030-01-31T12:00:00Z or 2030-01-31T13:00:00+01:00"
                .formatted(Quoting.excerpt(text)));
      }
    }
  }
}
