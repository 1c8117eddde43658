package io.lsd.api;

import io.lsd.internal.data.KeyGroup;
import java.util.List;
import java.util.Optional;

/**
 * An immutable tuple of strings, integers, byte arrays and UUIDs, perhaps in a {@link Group}. An
 * {@code int} and a {@code long} of the same value are the same part.
 *
 * <p>Keys sort part by part: integers numerically, strings by code point, byte arrays unsigned, and
 * parts of different types as bytes, string, integer, UUID. A key sorts before all that extend it.
 */
public interface Key extends Comparable<Key> {
  /**
   * A key with no group, placed by a hash of all its parts. For a key with a future in it use
   * {@link LazyKey#of}: {@code "order-" + future} compiles, but does not hold the future's value.
   *
   * @throws IllegalArgumentException if a part has another type
   * @throws LimitExceededException beyond {@link Limits#KEY_BYTES}
   */
  static Key of(Object... parts) {
    return KeyGroup.NONE.key(parts);
  }

  /** The group, which is part of the key's identity. */
  Optional<Group> group();

  /** The parts after the group, each a {@code String}, {@code Long}, {@code byte[]} or UUID. */
  List<Object> parts();
}
