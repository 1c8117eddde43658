package io.lsd.api;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;

/**
 * An immutable range of keys with a direction. Apart from {@link #all} and {@link #groups}, it
 * covers either keys of one group, on one partition, or only keys with no group, merged from all
 * partitions.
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

  /**
   * All keys of the groups whose parts begin so, group by group, merged from all partitions. With
   * no parts it is every group, the pinned ones too.
   */
  static KeyRange groups(Object... prefix) {
    return Span.groups(prefix);
  }

  /** Whether the key lies in this range. */
  default boolean contains(Key key) {
    return ((Span) this).contains((EncodedKey) requireNonNull(key, "the key is null"));
  }

  /** The same keys in the opposite order. */
  KeyRange reversed();

  /**
   * What is left of this range after the key, in the range's direction: the next page of a scan
   * that ended there. The key need not exist or lie in the range. If the whole range comes after
   * it, all is left; if none of it does, the result is empty.
   */
  default KeyRange after(Key key) {
    return ((Span) this).after((EncodedKey) requireNonNull(key, "the key is null"));
  }
}
