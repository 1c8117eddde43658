package io.lsd.api;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;

/**
 * An immutable range of keys with a direction. Apart from {@link #all}, it covers either keys of
 * one group, on one partition, or only keys with no group, merged from all partitions.
 */
public interface KeyRange {
  /** The key and all that extend it with more parts. */
  static KeyRange prefix(Key key) {
    return Span.prefix((EncodedKey) key);
  }

  /**
   * The keys from {@code from} up to but without {@code toExclusive}.
   *
   * @throws IllegalArgumentException if the range is inverted or its ends are in different groups
   */
  static KeyRange between(Key from, Key toExclusive) {
    return Span.between((EncodedKey) from, (EncodedKey) toExclusive);
  }

  /** The whole store: the keys with no group, then each group. */
  static KeyRange all() {
    return Span.ALL;
  }

  /** The same keys in the opposite order. */
  KeyRange reversed();
}
