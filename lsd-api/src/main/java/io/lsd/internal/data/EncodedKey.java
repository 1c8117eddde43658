package io.lsd.internal.data;

import io.lsd.api.Group;
import io.lsd.api.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A valid key as its order-preserving bytes: the group's header, then the parts. */
public final class EncodedKey implements Key {
  /** The first byte of the keys that the store keeps for itself. No range of a client has them. */
  static final byte RESERVED = (byte) 0xff;

  private final byte[] bytes;
  private final int headerLength;
  private final int size;
  private final int hash;

  private EncodedKey(byte[] bytes, int headerLength, int size) {
    this.bytes = bytes;
    this.headerLength = headerLength;
    this.size = size;
    // A multiplier below 256, as in Arrays.hashCode, makes consecutive integers collide.
    int mixed = 0;
    for (byte next : bytes) {
      mixed = (mixed ^ (next & 0xff)) * 0x01000193 + 1;
    }
    this.hash = mixed;
  }

  /** Validates the bytes, limit included, and takes them over. */
  public static EncodedKey decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    int size = KeyGroup.skipHeader(in, bytes);
    int headerLength = in.position();
    while (in.hasMore()) {
      size += KeyParts.skip(in, bytes);
    }
    Limit.KEY_BYTES.check(size);
    return new EncodedKey(bytes, headerLength, size);
  }

  /** One of the store's own keys. It has no parts, and belongs to the partition that makes it. */
  public static EncodedKey reserved(byte[] name) {
    return stored(new ByteWriter(1 + name.length).put(RESERVED).put(name).finish());
  }

  /** {@link #decode} for a key from the disk, which may be a reserved one. */
  public static EncodedKey stored(byte[] bytes) {
    return isReserved(bytes) ? new EncodedKey(bytes, bytes.length, 0) : decode(bytes);
  }

  public static boolean isReserved(byte[] key) {
    return key.length > 0 && key[0] == RESERVED;
  }

  public boolean isReserved() {
    return bytes[0] == RESERVED;
  }

  /** The encoding itself, which the caller must not change. */
  public byte[] bytes() {
    return bytes;
  }

  /** The size that counts toward the limits. */
  public int size() {
    return size;
  }

  public boolean isGrouped() {
    return bytes[0] != KeyGroup.UNGROUPED;
  }

  /** The key's partition in a cluster of this many. */
  public int partition(int partitions) {
    return partitions == 1 ? 0 : KeyGroup.slot(bytes, headerLength) % partitions;
  }

  KeyGroup header() {
    return new KeyGroup(Arrays.copyOf(bytes, headerLength));
  }

  @Override
  public Optional<Group> group() {
    return isGrouped() ? Optional.of(header()) : Optional.empty();
  }

  @Override
  public List<Object> parts() {
    return parts(bytes, headerLength, bytes.length);
  }

  public int partCount() {
    int count = 0;
    for (ByteReader in = new ByteReader(bytes, headerLength, bytes.length); in.hasMore(); count++) {
      KeyParts.skip(in, bytes);
    }
    return count;
  }

  /** The encoding, less the parts at these positions. */
  public byte[] bytesWithout(BitSet positions) {
    ByteWriter out = new ByteWriter(bytes.length).put(bytes, 0, headerLength);
    ByteReader in = new ByteReader(bytes, headerLength, bytes.length);
    for (int position = 0; in.hasMore(); position++) {
      int from = in.position();
      KeyParts.skip(in, bytes);
      if (!positions.get(position)) {
        out.put(bytes, from, in.position());
      }
    }
    return out.finish();
  }

  static List<Object> parts(byte[] bytes, int from, int to) {
    List<Object> parts = new ArrayList<>();
    for (ByteReader in = new ByteReader(bytes, from, to); in.hasMore(); ) {
      parts.add(KeyParts.read(in));
    }
    return Collections.unmodifiableList(parts);
  }

  @Override
  public int compareTo(Key other) {
    return Arrays.compareUnsigned(bytes, ((EncodedKey) other).bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EncodedKey key && hash == key.hash && Arrays.equals(bytes, key.bytes);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    if (isReserved()) {
      return "an expiry";
    }
    return (isGrouped() ? header() + "/" : "") + Text.tuple(parts());
  }
}
