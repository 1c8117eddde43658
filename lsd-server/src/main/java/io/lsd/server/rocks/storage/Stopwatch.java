package io.lsd.server.rocks.storage;

/** How long one thread has been waiting for the disk. Any thread may read it. */
final class Stopwatch {
  private static final long STOPPED = Long.MIN_VALUE;

  private volatile long startNanos = STOPPED;

  void start() {
    startNanos = System.nanoTime();
  }

  /** Returns the nanoseconds since the start. */
  long stop() {
    long nanos = System.nanoTime() - startNanos;
    startNanos = STOPPED;
    return nanos;
  }

  /** Zero while it is stopped. */
  long millis() {
    long start = startNanos;
    return start == STOPPED ? 0 : (System.nanoTime() - start) / 1_000_000;
  }
}
