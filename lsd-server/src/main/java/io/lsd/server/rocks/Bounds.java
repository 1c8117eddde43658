package io.lsd.server.rocks;

import java.util.Arrays;

/** RocksDB's keys from one bound up to but without another. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Bounds(byte[] from, byte[] to) {
  static Bounds only(byte[] key) {
    return new Bounds(key, Arrays.copyOf(key, key.length + 1));
  }

  boolean isSameAs(Bounds other) {
    return Arrays.equals(from, other.from) && Arrays.equals(to, other.to);
  }

  /** Whether no key but {@link #from} fits in. */
  boolean isOneKey() {
    return to.length == from.length + 1 && Arrays.equals(to, only(from).to);
  }
}
