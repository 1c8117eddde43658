package io.lsd.server.socket;

import io.lsd.thrift.FrameWriter;
import java.nio.ByteBuffer;

/**
 * The bytes that have come on a connection. It grows with them, never with what a header claims.
 */
final class Inbox {
  /** Any connection may hold this much, so small calls go on while large frames wait for room. */
  private static final int SMALL_BYTES = 16 << 10;

  /** But only so many at once, or their sum would grow with the number of connections. */
  private static final int SMALL_INBOXES = 2048;

  private static final byte[] NOTHING = {};

  private final Buffers buffers;
  private byte[] bytes = NOTHING;
  private int start;
  private int end;

  Inbox(Buffers buffers) {
    this.buffers = buffers;
  }

  int size() {
    return end - start;
  }

  boolean hasHeader() {
    return size() >= FrameWriter.HEADER_BYTES;
  }

  /** The length that the first frame claims. */
  int header() {
    return ByteBuffer.wrap(bytes).getInt(start);
  }

  boolean hasFrame() {
    return hasHeader() && size() - FrameWriter.HEADER_BYTES >= header();
  }

  /** How many bytes may be read now. */
  int room(boolean trusted) {
    if (trusted && buffers.incomingBytes < buffers.bounds.incomingBytes()) {
      return Buffers.SLICE_BYTES;
    }
    if (size() < SMALL_BYTES && (!trusted || size() > 0 || buffers.inboxesInUse < SMALL_INBOXES)) {
      return SMALL_BYTES;
    }
    return size() > 0 && buffers.mayGrow(this) ? Buffers.SLICE_BYTES : 0;
  }

  void add(ByteBuffer arrived) {
    int count = arrived.remaining();
    if (count > bytes.length - end) {
      long doubled =
          hasHeader() ? Math.min(2L * size(), (long) header() + FrameWriter.HEADER_BYTES) : 0;
      resize((int) Math.max(size() + count, doubled));
    }
    arrived.get(bytes, end, count);
    end += count;
  }

  /** Fills the target from the front. */
  int take(ByteBuffer target) {
    int count = Math.min(target.remaining(), size());
    target.put(bytes, start, count);
    start += count;
    return count;
  }

  /** Gives up the memory of a frame that has been taken. */
  void trim() {
    if (size() <= bytes.length / 2) {
      resize(size());
    }
    buffers.finished(this);
  }

  void clear() {
    start = end;
    trim();
  }

  private void resize(int capacity) {
    byte[] resized = capacity == 0 ? NOTHING : new byte[capacity];
    System.arraycopy(bytes, start, resized, 0, size());
    buffers.incomingBytes += capacity - bytes.length;
    buffers.inboxesInUse += Integer.signum(capacity) - Integer.signum(bytes.length);
    bytes = resized;
    end -= start;
    start = 0;
  }
}
