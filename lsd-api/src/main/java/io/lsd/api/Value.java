package io.lsd.api;

import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/**
 * An immutable value. Two are equal if they have the same type and content; as with {@link
 * BigDecimal}, that includes a decimal's scale.
 *
 * <p>The factories throw {@link LimitExceededException} beyond the {@link Limits}. The accessors
 * throw {@link EvaluationException} on a value of another type.
 */
public interface Value {
  /** The kinds of value. */
  enum Type {
    BOOLEAN,
    LONG,
    DECIMAL,
    STRING,
    BYTES,
    LIST,
    RECORD
  }

  /** A 64-bit integer. */
  static Value of(long value) {
    return EncodedValue.of(value);
  }

  /** An exact decimal. */
  static Value of(BigDecimal value) {
    return EncodedValue.of(value);
  }

  /** A string, which must be valid Unicode: half a surrogate pair is refused. */
  static Value of(String value) {
    return EncodedValue.of(value);
  }

  /** A copy of the bytes. */
  static Value of(byte[] value) {
    return EncodedValue.of(value);
  }

  /** A boolean. */
  static Value of(boolean value) {
    return EncodedValue.of(value);
  }

  /** A list of values, of anything that {@code of} takes, and of further lists and maps. */
  static Value list(List<?> elements) {
    return Containers.from(elements);
  }

  /** A record of named fields, which take what {@link #list} takes. Their order is not kept. */
  static Value record(Map<String, ?> fields) {
    return Containers.from(fields);
  }

  /** The kind of this value. */
  Type type();

  /** The integer. */
  long asLong();

  /** The decimal. */
  BigDecimal asDecimal();

  /** The string. */
  String asString();

  /** A copy of the bytes. */
  byte[] asBytes();

  /** The boolean. */
  boolean asBoolean();

  /** The list's elements. */
  List<Value> asList();

  /** The record's fields, sorted by name. */
  Map<String, Value> asRecord();

  /**
   * One field of the record.
   *
   * @throws EvaluationException if there is no such field
   */
  Value field(String name);
}
