package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** A future of a decimal. Nothing is rounded unless asked for, and comparisons ignore the scale. */
public interface LazyDecimal extends Lazy<BigDecimal> {
  /** A constant. */
  static LazyDecimal of(BigDecimal value) {
    return Futures.ofDecimal(Expr.constant(Value.of(value)));
  }

  /** A constant of scale 0. */
  static LazyDecimal of(long value) {
    return of(BigDecimal.valueOf(value));
  }

  /** The sum. */
  default LazyDecimal add(LazyDecimal other) {
    return Futures.ofDecimal(Op.ADD.of(this, other));
  }

  /** The sum. */
  default LazyDecimal add(BigDecimal other) {
    return add(of(other));
  }

  /** The sum. */
  default LazyDecimal add(long other) {
    return add(of(other));
  }

  /** The difference. */
  default LazyDecimal sub(LazyDecimal other) {
    return Futures.ofDecimal(Op.SUB.of(this, other));
  }

  /** The difference. */
  default LazyDecimal sub(BigDecimal other) {
    return sub(of(other));
  }

  /** The difference. */
  default LazyDecimal sub(long other) {
    return sub(of(other));
  }

  /** The product. */
  default LazyDecimal mul(LazyDecimal other) {
    return Futures.ofDecimal(Op.MUL.of(this, other));
  }

  /** The product. */
  default LazyDecimal mul(BigDecimal other) {
    return mul(of(other));
  }

  /** The product. */
  default LazyDecimal mul(long other) {
    return mul(of(other));
  }

  /** The smaller of the two. */
  default LazyDecimal min(LazyDecimal other) {
    return Futures.ofDecimal(Op.MIN.of(this, other));
  }

  /** The smaller of the two. */
  default LazyDecimal min(BigDecimal other) {
    return min(of(other));
  }

  /** The smaller of the two. */
  default LazyDecimal min(long other) {
    return min(of(other));
  }

  /** The larger of the two. */
  default LazyDecimal max(LazyDecimal other) {
    return Futures.ofDecimal(Op.MAX.of(this, other));
  }

  /** The larger of the two. */
  default LazyDecimal max(BigDecimal other) {
    return max(of(other));
  }

  /** The larger of the two. */
  default LazyDecimal max(long other) {
    return max(of(other));
  }

  /** The quotient, rounded to {@code scale} digits after the point. */
  default LazyDecimal div(LazyDecimal other, int scale, RoundingMode mode) {
    return Futures.ofDecimal(
        Op.DIV_ROUNDED.of(this, other, LazyLong.of(scale), LazyString.of(mode.name())));
  }

  /** The quotient, rounded to {@code scale} digits after the point. */
  default LazyDecimal div(BigDecimal other, int scale, RoundingMode mode) {
    return div(of(other), scale, mode);
  }

  /** The quotient, rounded to {@code scale} digits after the point. */
  default LazyDecimal div(long other, int scale, RoundingMode mode) {
    return div(of(other), scale, mode);
  }

  /** This number with exactly {@code scale} digits after the point. */
  default LazyDecimal round(int scale, RoundingMode mode) {
    return Futures.ofDecimal(Op.ROUND.of(this, LazyLong.of(scale), LazyString.of(mode.name())));
  }

  /** The negation. */
  default LazyDecimal neg() {
    return Futures.ofDecimal(Op.NEG.of(this));
  }

  /** The digits, with as many after the point as the scale says and never with an exponent. */
  default LazyString toText() {
    return Futures.ofString(Op.DECIMAL_TO_TEXT.of(this));
  }

  /** Whether this is equal to the other. */
  default Condition eq(LazyDecimal other) {
    return Futures.ofBoolean(Op.EQ.of(this, other));
  }

  /** Whether this is equal to the other. */
  default Condition eq(BigDecimal other) {
    return eq(of(other));
  }

  /** Whether this is equal to the other. */
  default Condition eq(long other) {
    return eq(of(other));
  }

  /** Whether this is different from the other. */
  default Condition ne(LazyDecimal other) {
    return Futures.ofBoolean(Op.NE.of(this, other));
  }

  /** Whether this is different from the other. */
  default Condition ne(BigDecimal other) {
    return ne(of(other));
  }

  /** Whether this is different from the other. */
  default Condition ne(long other) {
    return ne(of(other));
  }

  /** Whether this is less than the other. */
  default Condition lt(LazyDecimal other) {
    return Futures.ofBoolean(Op.LT.of(this, other));
  }

  /** Whether this is less than the other. */
  default Condition lt(BigDecimal other) {
    return lt(of(other));
  }

  /** Whether this is less than the other. */
  default Condition lt(long other) {
    return lt(of(other));
  }

  /** Whether this is at most the other. */
  default Condition lte(LazyDecimal other) {
    return Futures.ofBoolean(Op.LTE.of(this, other));
  }

  /** Whether this is at most the other. */
  default Condition lte(BigDecimal other) {
    return lte(of(other));
  }

  /** Whether this is at most the other. */
  default Condition lte(long other) {
    return lte(of(other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(LazyDecimal other) {
    return Futures.ofBoolean(Op.GT.of(this, other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(BigDecimal other) {
    return gt(of(other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(long other) {
    return gt(of(other));
  }

  /** Whether this is at least the other. */
  default Condition gte(LazyDecimal other) {
    return Futures.ofBoolean(Op.GTE.of(this, other));
  }

  /** Whether this is at least the other. */
  default Condition gte(BigDecimal other) {
    return gte(of(other));
  }

  /** Whether this is at least the other. */
  default Condition gte(long other) {
    return gte(of(other));
  }
}
