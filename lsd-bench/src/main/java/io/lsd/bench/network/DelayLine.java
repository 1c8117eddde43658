package io.lsd.bench.network;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs actions a fixed time after they were added, in order, on a thread of its own. It sleeps with
 * {@code parkNanos}, since a selector's timeout counts whole milliseconds.
 */
final class DelayLine implements AutoCloseable {
  private record Held(long dueNanos, Runnable action) {}

  private final long delayNanos;

  /** Each {@link Pipe} bounds what it has in here. */
  private final Queue<Held> held = new ConcurrentLinkedQueue<>();

  private final Thread thread = new Thread(this::serve, "rtt-timer");
  private volatile boolean idle;
  private volatile boolean closed;

  DelayLine(Duration delay) {
    delayNanos = delay.toNanos();
    thread.setDaemon(true);
    thread.start();
  }

  /** For one thread only, which keeps the times in order. */
  void add(Runnable action) {
    held.add(new Held(System.nanoTime() + delayNanos, action));
    // A thread that waits for an earlier action need not be disturbed.
    if (idle) {
      LockSupport.unpark(thread);
    }
  }

  private void serve() {
    while (!closed) {
      Held first = held.peek();
      if (first == null) {
        idle = true;
        if (held.isEmpty()) {
          LockSupport.park();
        }
        idle = false;
        continue;
      }
      long leftNanos = first.dueNanos() - System.nanoTime();
      if (leftNanos > 0) {
        LockSupport.parkNanos(leftNanos);
      } else {
        held.remove().action().run();
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
  }
}
