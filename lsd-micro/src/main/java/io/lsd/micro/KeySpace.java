package io.lsd.micro;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import java.security.SecureRandom;
import java.util.List;

/** The keys of one run, which no other run on the same cluster touches. */
public record KeySpace(long run) {
  private static final String PREFIX = "micro";

  /** Not from the seed: runs with the same inputs must not meet either. */
  public static KeySpace fresh() {
    return new KeySpace(new SecureRandom().nextLong() >>> 17);
  }

  Key key(int partition, String name, long number) {
    return Group.pinned(partition).key(PREFIX, run, name, number);
  }

  KeyRange all(int partition, String name) {
    return KeyRange.prefix(prefix(partition, name));
  }

  Key prefix(int partition, String name) {
    return Group.pinned(partition).key(PREFIX, run, name);
  }

  LazyKey lazyKey(int partition, String name, LazyLong number) {
    return Group.pinned(partition).lazyKey(PREFIX, run, name, number);
  }

  LazyKey lazyKey(int partition, String name, long owner, LazyLong number) {
    return Group.pinned(partition).lazyKey(PREFIX, run, name, owner, number);
  }

  /** The number that {@link #key} was given. */
  static long numberOf(Key key) {
    List<Object> parts = key.parts();
    return ((Number) parts.get(parts.size() - 1)).longValue();
  }
}
