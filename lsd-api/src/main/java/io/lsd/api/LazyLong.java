package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;

/** A future of a 64-bit integer. Overflow is an error, never a wrap. */
public interface LazyLong extends Lazy<Long> {
  /** A constant. */
  static LazyLong of(long value) {
    return Futures.ofLong(Expr.constant(Value.of(value)));
  }

  /** The sum. */
  default LazyLong add(LazyLong other) {
    return Futures.ofLong(Op.ADD.of(this, other));
  }

  /** The sum. */
  default LazyLong add(long other) {
    return add(of(other));
  }

  /** The difference. */
  default LazyLong sub(LazyLong other) {
    return Futures.ofLong(Op.SUB.of(this, other));
  }

  /** The difference. */
  default LazyLong sub(long other) {
    return sub(of(other));
  }

  /** The product. */
  default LazyLong mul(LazyLong other) {
    return Futures.ofLong(Op.MUL.of(this, other));
  }

  /** The product. */
  default LazyLong mul(long other) {
    return mul(of(other));
  }

  /** The smaller of the two. */
  default LazyLong min(LazyLong other) {
    return Futures.ofLong(Op.MIN.of(this, other));
  }

  /** The smaller of the two. */
  default LazyLong min(long other) {
    return min(of(other));
  }

  /** The larger of the two. */
  default LazyLong max(LazyLong other) {
    return Futures.ofLong(Op.MAX.of(this, other));
  }

  /** The larger of the two. */
  default LazyLong max(long other) {
    return max(of(other));
  }

  /** The quotient, rounded toward zero like Java's {@code /}. */
  default LazyLong div(LazyLong other) {
    return Futures.ofLong(Op.DIV.of(this, other));
  }

  /** The quotient, rounded toward zero like Java's {@code /}. */
  default LazyLong div(long other) {
    return div(of(other));
  }

  /** The remainder, with the sign of this number like Java's {@code %}. */
  default LazyLong mod(LazyLong other) {
    return Futures.ofLong(Op.MOD.of(this, other));
  }

  /** The remainder, with the sign of this number like Java's {@code %}. */
  default LazyLong mod(long other) {
    return mod(of(other));
  }

  /** The negation. */
  default LazyLong neg() {
    return Futures.ofLong(Op.NEG.of(this));
  }

  /** Whether this is equal to the other. */
  default Condition eq(LazyLong other) {
    return Futures.ofBoolean(Op.EQ.of(this, other));
  }

  /** Whether this is equal to the other. */
  default Condition eq(long other) {
    return eq(of(other));
  }

  /** Whether this is different from the other. */
  default Condition ne(LazyLong other) {
    return Futures.ofBoolean(Op.NE.of(this, other));
  }

  /** Whether this is different from the other. */
  default Condition ne(long other) {
    return ne(of(other));
  }

  /** Whether this is less than the other. */
  default Condition lt(LazyLong other) {
    return Futures.ofBoolean(Op.LT.of(this, other));
  }

  /** Whether this is less than the other. */
  default Condition lt(long other) {
    return lt(of(other));
  }

  /** Whether this is at most the other. */
  default Condition lte(LazyLong other) {
    return Futures.ofBoolean(Op.LTE.of(this, other));
  }

  /** Whether this is at most the other. */
  default Condition lte(long other) {
    return lte(of(other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(LazyLong other) {
    return Futures.ofBoolean(Op.GT.of(this, other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(long other) {
    return gt(of(other));
  }

  /** Whether this is at least the other. */
  default Condition gte(LazyLong other) {
    return Futures.ofBoolean(Op.GTE.of(this, other));
  }

  /** Whether this is at least the other. */
  default Condition gte(long other) {
    return gte(of(other));
  }

  /** The same number as a decimal of scale 0. */
  default LazyDecimal toDecimal() {
    return Futures.ofDecimal(Op.TO_DECIMAL.of(this));
  }

  /** The number in decimal digits. */
  default LazyString toText() {
    return Futures.ofString(Op.TO_TEXT.of(this));
  }
}
