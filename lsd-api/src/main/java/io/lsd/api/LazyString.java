package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;

/** A future of a string. Lengths, positions and order go by Unicode code point. */
public interface LazyString extends Lazy<String> {
  /** A constant. */
  static LazyString of(String value) {
    return Futures.ofString(Expr.constant(Value.of(value)));
  }

  /** This string followed by the other. */
  default LazyString concat(LazyString other) {
    return Futures.ofString(Op.CONCAT.of(this, other));
  }

  /** This string followed by the other. */
  default LazyString concat(String other) {
    return concat(of(other));
  }

  /**
   * The code points from {@code begin} up to but without {@code end}, or as many of them as there
   * are. A negative or inverted range is an error.
   */
  default LazyString substring(LazyLong begin, LazyLong end) {
    return Futures.ofString(Op.SUBSTRING.of(this, begin, end));
  }

  /** See {@link #substring(LazyLong, LazyLong)}. */
  default LazyString substring(long begin, long end) {
    return substring(LazyLong.of(begin), LazyLong.of(end));
  }

  /** See {@link #substring(LazyLong, LazyLong)}. */
  default LazyString substring(long begin, LazyLong end) {
    return substring(LazyLong.of(begin), end);
  }

  /** See {@link #substring(LazyLong, LazyLong)}. */
  default LazyString substring(LazyLong begin, long end) {
    return substring(begin, LazyLong.of(end));
  }

  /** The number of code points. */
  default LazyLong length() {
    return Futures.ofLong(Op.LENGTH.of(this));
  }

  /** Whether this string begins with the other. */
  default Condition startsWith(LazyString other) {
    return Futures.ofBoolean(Op.STARTS_WITH.of(this, other));
  }

  /** Whether this string begins with the other. */
  default Condition startsWith(String other) {
    return startsWith(of(other));
  }

  /** Whether the other occurs in this string. */
  default Condition contains(LazyString other) {
    return Futures.ofBoolean(Op.CONTAINS.of(this, other));
  }

  /** Whether the other occurs in this string. */
  default Condition contains(String other) {
    return contains(of(other));
  }

  /** Whether this is equal to the other. */
  default Condition eq(LazyString other) {
    return Futures.ofBoolean(Op.EQ.of(this, other));
  }

  /** Whether this is equal to the other. */
  default Condition eq(String other) {
    return eq(of(other));
  }

  /** Whether this is different from the other. */
  default Condition ne(LazyString other) {
    return Futures.ofBoolean(Op.NE.of(this, other));
  }

  /** Whether this is different from the other. */
  default Condition ne(String other) {
    return ne(of(other));
  }

  /** Whether this is less than the other. */
  default Condition lt(LazyString other) {
    return Futures.ofBoolean(Op.LT.of(this, other));
  }

  /** Whether this is less than the other. */
  default Condition lt(String other) {
    return lt(of(other));
  }

  /** Whether this is at most the other. */
  default Condition lte(LazyString other) {
    return Futures.ofBoolean(Op.LTE.of(this, other));
  }

  /** Whether this is at most the other. */
  default Condition lte(String other) {
    return lte(of(other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(LazyString other) {
    return Futures.ofBoolean(Op.GT.of(this, other));
  }

  /** Whether this is greater than the other. */
  default Condition gt(String other) {
    return gt(of(other));
  }

  /** Whether this is at least the other. */
  default Condition gte(LazyString other) {
    return Futures.ofBoolean(Op.GTE.of(this, other));
  }

  /** Whether this is at least the other. */
  default Condition gte(String other) {
    return gte(of(other));
  }
}
