package io.lsd.internal.mapping;

import io.lsd.api.EvaluationException;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Text;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The types that have no members. Data directories hold these forms, so they must not change. */
final class Scalars {
  private record Scalar<T>(Class<T> type, Function<T, EncodedValue> to, Function<Value, T> from)
      implements Mapping {
    @Override
    public EncodedValue store(@Nullable Object source, Place place) {
      T typed = place.expect(type, source);
      return place.storing(() -> to.apply(typed));
    }

    @Override
    public Object load(Value value, Place place) {
      return place.reading(() -> from.apply(value));
    }
  }

  private record EnumName(Class<?> type) implements Mapping {
    @Override
    public EncodedValue store(@Nullable Object source, Place place) {
      return EncodedValue.of(((Enum<?>) place.expect(type, source)).name());
    }

    @Override
    public Object load(Value value, Place place) {
      String name = place.reading(value::asString);
      for (Object constant : type.getEnumConstants()) {
        if (((Enum<?>) constant).name().equals(name)) {
          return constant;
        }
      }
      throw place.cannotRead(type.getSimpleName() + " has no constant " + Text.excerpt(name));
    }
  }

  /** Unlike {@link Instant#toString} it has one width, so that the strings sort by time. */
  private static final DateTimeFormatter NANOSECONDS =
      new DateTimeFormatterBuilder().appendInstant(9).toFormatter(Locale.ROOT);

  private static final Scalar<String> TEXT =
      new Scalar<>(String.class, EncodedValue::of, Value::asString);

  private static final Map<Class<?>, Mapping> BY_CLASS =
      Stream.<Scalar<?>>of(
              TEXT,
              new Scalar<>(Boolean.class, flag -> EncodedValue.of(flag), Value::asBoolean),
              new Scalar<>(byte[].class, EncodedValue::of, Value::asBytes),
              new Scalar<>(BigDecimal.class, EncodedValue::of, EncodedValue::number),
              integer(Long.class, "long", BigDecimal::longValueExact),
              integer(Integer.class, "int", BigDecimal::intValueExact),
              integer(Short.class, "short", BigDecimal::shortValueExact),
              integer(Byte.class, "byte", BigDecimal::byteValueExact),
              floating(Double.class, "double", Double::valueOf),
              floating(Float.class, "float", Float::valueOf),
              text(Character.class, "one char", Object::toString, Scalars::character),
              text(UUID.class, "a UUID", UUID::toString, Scalars::uuid),
              text(Instant.class, "an Instant", NANOSECONDS::format, Scalars::instant),
              text(LocalDate.class, "a LocalDate", LocalDate::toString, LocalDate::parse))
          .collect(Collectors.toUnmodifiableMap(Scalar::type, scalar -> scalar));

  private Scalars() {}

  /** The mapping of the type, or null if it is not a scalar. */
  static @Nullable Mapping of(Class<?> type) {
    if (type.isEnum()) {
      return new EnumName(type);
    }
    return BY_CLASS.get(
        type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type);
  }

  static boolean isString(@Nullable Mapping mapping) {
    return TEXT.equals(mapping);
  }

  private static <T extends Number> Scalar<T> integer(
      Class<T> type, String name, Function<BigDecimal, T> exactly) {
    return new Scalar<>(
        type, number -> EncodedValue.of(number.longValue()), value -> fit(value, name, exactly));
  }

  private static <T extends Number> Scalar<T> floating(
      Class<T> type, String name, Function<String, T> parse) {
    return new Scalar<>(
        type,
        number -> EncodedValue.of(FloatingPoint.toDecimal(number, parse)),
        value -> fit(value, name, decimal -> FloatingPoint.fromDecimal(decimal, parse)));
  }

  private static <T> T fit(Value value, String name, Function<BigDecimal, T> exactly) {
    try {
      return exactly.apply(EncodedValue.number(value));
    } catch (ArithmeticException e) {
      throw new EvaluationException(value + " does not fit the type " + name);
    }
  }

  private static <T> Scalar<T> text(
      Class<T> type, String name, Function<T, String> format, Function<String, T> parse) {
    return new Scalar<>(
        type,
        source -> EncodedValue.of(format.apply(source)),
        value -> {
          try {
            return parse.apply(value.asString());
          } catch (IllegalArgumentException | DateTimeException e) {
            throw new EvaluationException(Text.excerpt(value.asString()) + " is not " + name);
          }
        });
  }

  private static Character character(String text) {
    refuseIf(text.length() != 1);
    return text.charAt(0);
  }

  /** The JDK also takes groups that are too short or too long, and cuts the long ones. */
  private static UUID uuid(String text) {
    UUID id = UUID.fromString(text);
    refuseIf(!id.toString().equalsIgnoreCase(text));
    return id;
  }

  /** The JDK would read a leap second as the second before it. */
  private static Instant instant(String text) {
    TemporalAccessor parsed = DateTimeFormatter.ISO_INSTANT.parse(text);
    refuseIf(parsed.query(DateTimeFormatter.parsedLeapSecond()));
    return Instant.from(parsed);
  }

  private static void refuseIf(boolean wrong) {
    if (wrong) {
      throw new IllegalArgumentException("the text has another form");
    }
  }
}
