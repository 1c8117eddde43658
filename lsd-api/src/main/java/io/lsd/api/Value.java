package io.lsd.api;

import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.mapping.Mappings;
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

  /**
   * A Java object as a value, from which {@link #as} restores it. These forms are kept in later
   * releases:
   *
   * <ul>
   *   <li>A Java record is a record with a field for each component. A component may be an {@code
   *       Optional}, whose field is left out if it is empty.
   *   <li>A {@code List} is a list, and a {@code Map} with string keys is a record.
   *   <li>A {@code long}, {@code int}, {@code short} or {@code byte} is an integer.
   *   <li>A {@code double} or {@code float} is the shortest decimal that rounds to it. No decimal
   *       stands for NaN, an infinity or {@code -0.0}, so those are refused.
   *   <li>A {@code char}, an enum constant's name, a {@code UUID} and a {@code LocalDate} are
   *       strings. So is an {@code Instant}, in ISO 8601 with nine digits after the point.
   *   <li>A {@code Value} is itself, and the rest is as for {@code of}.
   * </ul>
   *
   * @throws IllegalArgumentException for a null or another type anywhere in the object, or in the
   *     declaration of its records. The message names the field.
   * @throws LimitExceededException beyond the {@link Limits}, as for an object that contains itself
   */
  static Value from(Object source) {
    return Mappings.store(source);
  }

  /**
   * This value as a Java record, or as another type that {@link #from} takes; a list or map must be
   * a record's component, which declares what it holds. A field that the Java record lacks is
   * ignored, and a component with no field must be an {@code Optional}. A number converts to any
   * numeric type that holds it without rounding. Lists and maps are unmodifiable.
   *
   * @throws EvaluationException if the value does not fit the type, or a record's constructor
   *     refuses it. The message names the field.
   * @throws IllegalArgumentException if no value can have that type
   */
  default <T> T as(Class<T> type) {
    return Mappings.load(this, type);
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
