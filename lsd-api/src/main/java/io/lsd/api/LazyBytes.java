package io.lsd.api;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;

/** A future of a byte array. */
public interface LazyBytes extends Lazy<byte[]> {
  /** A constant. */
  static LazyBytes of(byte[] value) {
    return Futures.ofBytes(Expr.constant(Value.of(value)));
  }

  /** Whether the bytes are the same. */
  default Condition eq(LazyBytes other) {
    return Futures.ofBoolean(Op.EQ.of(this, other));
  }

  /** Whether the bytes are the same. */
  default Condition eq(byte[] other) {
    return eq(of(other));
  }

  /** Whether the bytes differ. */
  default Condition ne(LazyBytes other) {
    return Futures.ofBoolean(Op.NE.of(this, other));
  }

  /** Whether the bytes differ. */
  default Condition ne(byte[] other) {
    return ne(of(other));
  }
}
