package io.lsd.bench.network;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a relayed connection. Thread-safe, and it never blocks. When its source ends, it
 * delivers what it holds and then ends the connection in both directions.
 */
final class Pipe {
  /** Beyond this it stops reading, so a slow receiver holds up the sender as it does in TCP. */
  private static final int MOST_HELD_BYTES = 4 << 20;

  private final SelectionKey source;
  private final SelectionKey target;
  private final @Nullable DelayLine delay;
  private final Queue<ByteBuffer> due = new ArrayDeque<>();
  private int heldBytes;
  private boolean ended;

  /** Without a delay line, bytes pass at once. */
  Pipe(SelectionKey source, SelectionKey target, @Nullable DelayLine delay) {
    this.source = source;
    this.target = target;
    this.delay = delay;
  }

  /** Takes what has arrived. The buffer is free again afterwards. */
  synchronized void read(ByteBuffer buffer) {
    try {
      ended = socket(source).read(buffer.clear()) < 0;
    } catch (IOException reset) {
      ended = true;
    }
    if (buffer.flip().hasRemaining()) {
      ByteBuffer bytes = ByteBuffer.allocate(buffer.remaining()).put(buffer).flip();
      heldBytes += bytes.remaining();
      if (delay == null) {
        due.add(bytes);
      } else {
        delay.add(() -> deliver(bytes));
      }
    }
    flush();
  }

  private synchronized void deliver(ByteBuffer bytes) {
    due.add(bytes);
    flush();
  }

  /** Writes as much of what is due as the target takes. */
  synchronized void flush() {
    try {
      for (ByteBuffer first = due.peek(); first != null; first = due.peek()) {
        heldBytes -= socket(target).write(first);
        if (first.hasRemaining()) {
          break;
        }
        due.remove();
      }
      if (ended && heldBytes == 0) {
        disconnect();
      } else {
        watch(target, SelectionKey.OP_WRITE, !due.isEmpty());
        watch(source, SelectionKey.OP_READ, !ended && heldBytes < MOST_HELD_BYTES);
      }
    } catch (IOException | CancelledKeyException broken) {
      disconnect();
    }
  }

  private static void watch(SelectionKey key, int operation, boolean wanted) {
    if (!wanted) {
      key.interestOpsAnd(~operation);
    } else if ((key.interestOpsOr(operation) & operation) == 0) {
      key.selector().wakeup();
    }
  }

  private void disconnect() {
    due.clear();
    DelayedNetwork.closeQuietly(source.channel());
    DelayedNetwork.closeQuietly(target.channel());
    // A socket is released only when its selector next looks.
    source.selector().wakeup();
  }

  private static SocketChannel socket(SelectionKey key) {
    return (SocketChannel) key.channel();
  }
}
