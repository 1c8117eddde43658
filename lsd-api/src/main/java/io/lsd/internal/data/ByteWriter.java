package io.lsd.internal.data;

import java.util.Arrays;

/** A growing buffer for the encodings. Fixed-width numbers are big-endian. */
public final class ByteWriter {
  private byte[] bytes;
  private int size;

  public ByteWriter(int capacity) {
    bytes = new byte[capacity];
  }

  public ByteWriter put(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
    return this;
  }

  public ByteWriter put(byte[] source) {
    return put(source, 0, source.length);
  }

  public ByteWriter put(byte[] source, int from, int to) {
    reserve(to - from);
    System.arraycopy(source, from, bytes, size, to - from);
    size += to - from;
    return this;
  }

  /** The low {@code width} bytes of the value. */
  public ByteWriter putFixed(long value, int width) {
    reserve(width);
    for (int shift = (width - 1) * Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      bytes[size++] = (byte) (value >>> shift);
    }
    return this;
  }

  public ByteWriter putLong(long value) {
    return putFixed(value, Long.BYTES);
  }

  /** A number that is not negative, as unsigned LEB128. */
  public ByteWriter putCount(int count) {
    int rest = count;
    while (rest >= 0x80) {
      put(rest | 0x80);
      rest >>>= 7;
    }
    return put(rest);
  }

  /** The bytes after their length. */
  public ByteWriter putSized(byte[] source) {
    return putCount(source.length).put(source);
  }

  public int size() {
    return size;
  }

  /** What was written. The writer must not be used afterwards. */
  public byte[] finish() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (bytes.length - size < more) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
