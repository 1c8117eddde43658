package io.lsd.internal.data;

import io.lsd.api.Group;
import io.lsd.api.LazyKey;
import io.lsd.internal.expr.FutureKey;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** A group, held as the header with which all its keys begin. Keys with no group have one too. */
public final class KeyGroup implements Group {
  /** The number of slots, which is part of the stored format. */
  public static final int SLOTS = 4096;

  static final int UNGROUPED = 1;
  static final int HASHED = 2;
  static final int PINNED = 3;
  static final int END_OF_GROUP = 1;

  /** The header of keys that have no group. */
  public static final KeyGroup NONE = new KeyGroup(new byte[] {UNGROUPED});

  private final byte[] header;

  KeyGroup(byte[] header) {
    this.header = header;
  }

  public static KeyGroup hashed(Object... parts) {
    ByteWriter out = new ByteWriter(32).put(HASHED);
    for (Object part : parts) {
      KeyParts.write(out, part);
    }
    return EncodedKey.decode(out.put(END_OF_GROUP).finish()).header();
  }

  public static KeyGroup pinned(int slot) {
    if (slot < 0 || slot >= SLOTS) {
      throw new IllegalArgumentException("a slot is from 0 to " + (SLOTS - 1) + ", not " + slot);
    }
    return new KeyGroup(new ByteWriter(3).put(PINNED).putFixed(slot, 2).finish());
  }

  /** Validates and passes the header of a key; returns its size for the key limit. */
  static int skipHeader(ByteReader in, byte[] bytes) {
    int kind = in.get();
    int size = 0;
    if (kind == HASHED) {
      while (in.peek() != END_OF_GROUP) {
        size += KeyParts.skip(in, bytes);
      }
      in.get();
    } else if (kind == PINNED ? in.getFixed(2) >= SLOTS : kind != UNGROUPED) {
      throw new MalformedException("a key begins with no valid group header");
    }
    return size;
  }

  /** The slot of an encoded key. CRC-32 is part of the stored format. */
  static int slot(byte[] key, int headerLength) {
    if (key[0] == PINNED) {
      return (int) new ByteReader(key, 1, headerLength).getFixed(2);
    }
    CRC32 hash = new CRC32();
    hash.update(key, 0, key[0] == HASHED ? headerLength : key.length);
    return (int) (hash.getValue() % SLOTS);
  }

  @Override
  public int slot() {
    return slot(header, header.length);
  }

  @Override
  public EncodedKey key(Object... parts) {
    ByteWriter out = new ByteWriter(header.length + 40).put(header);
    for (Object part : parts) {
      KeyParts.write(out, part);
    }
    return EncodedKey.decode(out.finish());
  }

  @Override
  public LazyKey lazyKey(Object... partsOrFutures) {
    return FutureKey.of(this, partsOrFutures);
  }

  @Override
  public List<Object> parts() {
    return header[0] == HASHED ? EncodedKey.parts(header, 1, header.length - 1) : List.of();
  }

  @Override
  public boolean isPinned() {
    return header[0] == PINNED;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyGroup group && Arrays.equals(header, group.header);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(header);
  }

  @Override
  public String toString() {
    return isPinned() ? "@" + slot() : Text.tuple(parts());
  }
}
