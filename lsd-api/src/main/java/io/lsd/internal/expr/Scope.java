package io.lsd.internal.expr;

import io.lsd.api.Lazy;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The transaction that a future belongs to, and from its commit on the values that it used. */
public final class Scope {
  private volatile @Nullable KnownValues committed;

  /** Makes {@link Lazy#get} work. The map must not change afterwards. */
  public void commit(Map<EncodedKey, EncodedValue> values) {
    committed = new KnownValues(values);
  }

  /** Refuses a future of another transaction. */
  public void checkOwns(Expr expr) {
    common(this, expr.scope);
  }

  static @Nullable Scope common(@Nullable Scope one, @Nullable Scope other) {
    if (one != null && other != null && !one.equals(other)) {
      throw new IllegalArgumentException(
          "a future of another transaction cannot be used here: read the key again in this one");
    }
    return one == null ? other : one;
  }

  /** Null until the expression's transaction, if it has one, has committed. */
  static @Nullable KnownValues knownValues(Expr expr) {
    return expr.scope == null ? new KnownValues(Map.of()) : expr.scope.committed;
  }

  /** The values with which the commit evaluated the expression. */
  static KnownValues committedValues(Expr expr) {
    KnownValues values = knownValues(expr);
    if (values == null) {
      throw new IllegalStateException(
          "a future has no value until its transaction has committed; use Transaction.resolve to"
              + " observe it before");
    }
    return values;
  }
}
