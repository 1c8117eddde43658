package io.lsd.server.rocks;

import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value as the disk holds it: the version, big-endian, then the value's own encoding. */
public final class StoredValue {
  private StoredValue() {}

  /** Null for an absent value, which is not stored. */
  public static byte @Nullable [] encode(Versioned versioned) {
    if (versioned.value().isAbsent()) {
      return null;
    }
    byte[] value = versioned.value().bytes();
    return ByteBuffer.allocate(Long.BYTES + value.length)
        .putLong(versioned.version())
        .put(value)
        .array();
  }

  public static Versioned decode(byte @Nullable [] stored) {
    if (stored == null) {
      return Versioned.ABSENT;
    }
    if (stored.length <= Long.BYTES) {
      throw new MalformedException("a stored value is cut short");
    }
    EncodedValue value = EncodedValue.decode(Arrays.copyOfRange(stored, Long.BYTES, stored.length));
    return new Versioned(value, ByteBuffer.wrap(stored).getLong());
  }
}
