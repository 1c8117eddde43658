package io.lsd.api;

import io.lsd.internal.data.KeyGroup;

/** A key with futures among its parts, such as an order number that is taken at commit. */
public interface LazyKey {
  /**
   * A future key with no group. Its partition is unknown until it resolves, so in a cluster a write
   * to it costs an extra round at commit; {@link Group#lazyKey} can avoid that.
   *
   * @param partsOrFutures parts as for {@link Key#of}, or futures of integers, strings or bytes
   */
  static LazyKey of(Object... partsOrFutures) {
    return KeyGroup.NONE.lazyKey(partsOrFutures);
  }

  /** This key with further parts or futures, in its group. */
  default LazyKey append(Object... partsOrFutures) {
    throw new UnsupportedOperationException(getClass().getName() + " does not implement append");
  }

  /** After commit, the key that the commit used: see {@link Lazy#get}. */
  Key get();
}
