package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;
import java.math.BigDecimal;

/**
 * A future of a boolean. {@code and} and {@code or} short-circuit, and {@code choose} evaluates
 * only the branch that it takes, so an error in the other is harmless.
 */
public interface Condition extends Lazy<Boolean> {
  /** A constant. */
  static Condition of(boolean value) {
    return Futures.ofBoolean(Expr.constant(Value.of(value)));
  }

  /** Whether both are true. */
  default Condition and(Condition other) {
    return Futures.ofBoolean(Op.AND.of(this, other));
  }

  /** Whether both are true. */
  default Condition and(boolean other) {
    return and(of(other));
  }

  /** Whether either is true. */
  default Condition or(Condition other) {
    return Futures.ofBoolean(Op.OR.of(this, other));
  }

  /** Whether either is true. */
  default Condition or(boolean other) {
    return or(of(other));
  }

  /** The opposite. */
  default Condition not() {
    return Futures.ofBoolean(Op.NOT.of(this));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyValue choose(LazyValue a, LazyValue b) {
    return Futures.ofValue(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyValue choose(LazyValue a, Value b) {
    return choose(a, LazyValue.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyValue choose(Value a, LazyValue b) {
    return choose(LazyValue.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyValue choose(Value a, Value b) {
    return choose(LazyValue.of(a), LazyValue.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyLong choose(LazyLong a, LazyLong b) {
    return Futures.ofLong(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyLong choose(LazyLong a, long b) {
    return choose(a, LazyLong.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyLong choose(long a, LazyLong b) {
    return choose(LazyLong.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyLong choose(long a, long b) {
    return choose(LazyLong.of(a), LazyLong.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyDecimal choose(LazyDecimal a, LazyDecimal b) {
    return Futures.ofDecimal(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyDecimal choose(LazyDecimal a, BigDecimal b) {
    return choose(a, LazyDecimal.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyDecimal choose(BigDecimal a, LazyDecimal b) {
    return choose(LazyDecimal.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyDecimal choose(BigDecimal a, BigDecimal b) {
    return choose(LazyDecimal.of(a), LazyDecimal.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyString choose(LazyString a, LazyString b) {
    return Futures.ofString(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyString choose(LazyString a, String b) {
    return choose(a, LazyString.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyString choose(String a, LazyString b) {
    return choose(LazyString.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyString choose(String a, String b) {
    return choose(LazyString.of(a), LazyString.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyBytes choose(LazyBytes a, LazyBytes b) {
    return Futures.ofBytes(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyBytes choose(LazyBytes a, byte[] b) {
    return choose(a, LazyBytes.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyBytes choose(byte[] a, LazyBytes b) {
    return choose(LazyBytes.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default LazyBytes choose(byte[] a, byte[] b) {
    return choose(LazyBytes.of(a), LazyBytes.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default Condition choose(Condition a, Condition b) {
    return Futures.ofBoolean(Op.CHOOSE.of(this, a, b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default Condition choose(Condition a, boolean b) {
    return choose(a, Condition.of(b));
  }

  /** {@code a} if this is true, else {@code b}. */
  default Condition choose(boolean a, Condition b) {
    return choose(Condition.of(a), b);
  }

  /** {@code a} if this is true, else {@code b}. */
  default Condition choose(boolean a, boolean b) {
    return choose(Condition.of(a), Condition.of(b));
  }
}
