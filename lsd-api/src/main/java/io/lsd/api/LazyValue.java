package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;
import java.math.BigDecimal;
import java.util.Optional;

/** A future of a value of any type, or of none: what a read gives. */
public interface LazyValue extends Lazy<Value> {
  /** A constant. */
  static LazyValue of(Value value) {
    return Futures.ofValue(Expr.constant(value));
  }

  /**
   * Like {@link #get}, but empty if the value is absent.
   *
   * @throws IllegalStateException before the commit
   * @throws EvaluationException if it cannot be evaluated
   */
  default Optional<Value> find() {
    return exists().get() ? Optional.of(get()) : Optional.empty();
  }

  /** Whether there is a value. */
  default Condition exists() {
    return Futures.ofBoolean(Op.EXISTS.of(this));
  }

  /** The value, which must be an integer. */
  default LazyLong asLong() {
    return Futures.ofLong(Op.AS_LONG.of(this));
  }

  /** The value, which must be a decimal. */
  default LazyDecimal asDecimal() {
    return Futures.ofDecimal(Op.AS_DECIMAL.of(this));
  }

  /** The value, which must be an integer or a decimal, as a decimal. An integer gets scale 0. */
  default LazyDecimal toDecimal() {
    return Futures.ofDecimal(Op.NUMBER_TO_DECIMAL.of(this));
  }

  /** The value, which must be a string. */
  default LazyString asString() {
    return Futures.ofString(Op.AS_STRING.of(this));
  }

  /** The value, which must be bytes. */
  default LazyBytes asBytes() {
    return Futures.ofBytes(Op.AS_BYTES.of(this));
  }

  /** The value, which must be a boolean. */
  default Condition asBoolean() {
    return Futures.ofBoolean(Op.AS_BOOLEAN.of(this));
  }

  /** The record's field, absent if it has none of that name. */
  default LazyValue field(String name) {
    return Futures.ofValue(Op.FIELD.of(this, LazyString.of(name)));
  }

  /** The record without that field, or unchanged if it has none of that name. */
  default LazyValue without(String field) {
    return Futures.ofValue(Op.WITHOUT.of(this, LazyString.of(field)));
  }

  /**
   * The list's element, counted from 0, and absent if the list ends before it. A negative index is
   * an {@link EvaluationException}.
   */
  default LazyValue at(LazyLong index) {
    return Futures.ofValue(Op.AT.of(this, index));
  }

  /** See {@link #at(LazyLong)}. */
  default LazyValue at(long index) {
    return at(LazyLong.of(index));
  }

  /** The number of elements in the list. */
  default LazyLong size() {
    return Futures.ofLong(Op.SIZE.of(this));
  }

  /** This value or, if it is absent, the other, which is evaluated only then. */
  default LazyValue orElse(Lazy<?> value) {
    return Futures.ofValue(Op.OR_ELSE.of(this, value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(Value value) {
    return orElse(of(value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(long value) {
    return orElse(Value.of(value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(BigDecimal value) {
    return orElse(Value.of(value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(String value) {
    return orElse(Value.of(value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(byte[] value) {
    return orElse(Value.of(value));
  }

  /** See {@link #orElse(Lazy)}. */
  default LazyValue orElse(boolean value) {
    return orElse(Value.of(value));
  }

  /**
   * Whether the values are equal. Two decimals compare numerically; values of different types are
   * unequal.
   */
  default Condition eq(Lazy<?> value) {
    return Futures.ofBoolean(Op.EQ.of(this, value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(Value value) {
    return eq(of(value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(long value) {
    return eq(Value.of(value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(BigDecimal value) {
    return eq(Value.of(value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(String value) {
    return eq(Value.of(value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(byte[] value) {
    return eq(Value.of(value));
  }

  /** See {@link #eq(Lazy)}. */
  default Condition eq(boolean value) {
    return eq(Value.of(value));
  }

  /** The opposite of {@link #eq(Lazy)}. */
  default Condition ne(Lazy<?> value) {
    return Futures.ofBoolean(Op.NE.of(this, value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(Value value) {
    return ne(of(value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(long value) {
    return ne(Value.of(value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(BigDecimal value) {
    return ne(Value.of(value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(String value) {
    return ne(Value.of(value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(byte[] value) {
    return ne(Value.of(value));
  }

  /** See {@link #ne(Lazy)}. */
  default Condition ne(boolean value) {
    return ne(Value.of(value));
  }

  /** The record with one field added or replaced. */
  default LazyValue with(String name, Lazy<?> value) {
    return Futures.ofValue(Op.WITH.of(this, LazyString.of(name), value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, Value value) {
    return with(name, of(value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, long value) {
    return with(name, Value.of(value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, BigDecimal value) {
    return with(name, Value.of(value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, String value) {
    return with(name, Value.of(value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, byte[] value) {
    return with(name, Value.of(value));
  }

  /** See {@link #with(String, Lazy)}. */
  default LazyValue with(String name, boolean value) {
    return with(name, Value.of(value));
  }

  /** The list with one more element at its end. */
  default LazyValue append(Lazy<?> value) {
    return Futures.ofValue(Op.APPEND.of(this, value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(Value value) {
    return append(of(value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(long value) {
    return append(Value.of(value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(BigDecimal value) {
    return append(Value.of(value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(String value) {
    return append(Value.of(value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(byte[] value) {
    return append(Value.of(value));
  }

  /** See {@link #append(Lazy)}. */
  default LazyValue append(boolean value) {
    return append(Value.of(value));
  }
}
