package io.lsd.internal.data;

import java.util.Arrays;

/** Reads what {@link ByteWriter} wrote, and throws {@link MalformedException} on anything else. */
public final class ByteReader {
  private final byte[] bytes;
  private final int end;
  private int position;

  public ByteReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public ByteReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  public boolean hasMore() {
    return position < end;
  }

  public int position() {
    return position;
  }

  /** The next byte without consuming it, or -1 at the end. */
  public int peek() {
    return hasMore() ? bytes[position] & 0xff : -1;
  }

  public int get() {
    return bytes[skip(1)] & 0xff;
  }

  public long getFixed(int width) {
    long value = 0;
    for (int i = skip(width); i < position; i++) {
      value = (value << Byte.SIZE) | (bytes[i] & 0xff);
    }
    return value;
  }

  public long getLong() {
    return getFixed(Long.BYTES);
  }

  /** Only the shortest form is accepted, so that equal values have equal bytes. */
  public int getCount() {
    long value = 0;
    for (int shift = 0; shift < Integer.SIZE; shift += 7) {
      int next = get();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        if ((next == 0 && shift > 0) || value > Integer.MAX_VALUE) {
          break;
        }
        return (int) value;
      }
    }
    throw new MalformedException("a count is too large or not in its shortest form");
  }

  public byte[] getSized() {
    int from = skipSized();
    return Arrays.copyOfRange(bytes, from, position);
  }

  /** Passes a length and that many bytes, and returns where those began. */
  public int skipSized() {
    return skip(getCount());
  }

  /** Passes some bytes and returns where they began. */
  public int skip(int count) {
    if (count > end - position) {
      throw new MalformedException("the encoding ends too early");
    }
    position += count;
    return position - count;
  }

  public void expectEnd() {
    if (hasMore()) {
      throw new MalformedException("the encoding has bytes after its end");
    }
  }
}
