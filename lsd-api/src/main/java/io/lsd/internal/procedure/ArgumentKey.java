package io.lsd.internal.procedure;

import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.internal.expr.FutureKey;

/**
 * A key that begins with an argument.
 *
 * @param rest what was appended to it, as a key with no group
 */
record ArgumentKey(Parameters owner, int parameter, FutureKey rest) implements LazyKey {
  @Override
  public LazyKey append(Object... partsOrFutures) {
    return new ArgumentKey(owner, parameter, rest.append(partsOrFutures));
  }

  @Override
  public Key get() {
    throw new IllegalStateException("an argument has no value outside a call of its procedure");
  }

  @Override
  public String toString() {
    return "the argument " + owner.name(parameter);
  }
}
