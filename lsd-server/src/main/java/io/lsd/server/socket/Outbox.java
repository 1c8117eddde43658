package io.lsd.server.socket;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;

/** Writes to a socket at once, and keeps a copy of what it did not take. */
final class Outbox {
  private final SocketChannel channel;
  private final Buffers buffers;
  private final Queue<ByteBuffer> slices = new ArrayDeque<>(1);
  private long writtenBytes;

  Outbox(SocketChannel channel, Buffers buffers) {
    this.channel = channel;
    this.buffers = buffers;
  }

  boolean isEmpty() {
    return slices.isEmpty();
  }

  long writtenBytes() {
    return writtenBytes;
  }

  /** In slices, because the JDK copies all that it is offered, however little the socket takes. */
  void send(ByteBuffer bytes) throws IOException {
    int end = bytes.limit();
    while (bytes.position() < end) {
      bytes.limit(Math.min(end, bytes.position() + Buffers.SLICE_BYTES));
      if (slices.isEmpty()) {
        writtenBytes += channel.write(bytes);
      }
      if (bytes.hasRemaining()) {
        ByteBuffer rest = ByteBuffer.allocate(bytes.remaining()).put(bytes).flip();
        slices.add(rest);
        buffers.outgoingBytes += rest.capacity();
      }
    }
  }

  /** Writes as much of the rest as the socket takes. */
  void resume() throws IOException {
    while (!slices.isEmpty()) {
      writtenBytes += channel.write(slices.element());
      if (slices.element().hasRemaining()) {
        return;
      }
      buffers.outgoingBytes -= slices.remove().capacity();
    }
  }

  void clear() {
    while (!slices.isEmpty()) {
      buffers.outgoingBytes -= slices.remove().capacity();
    }
  }
}
