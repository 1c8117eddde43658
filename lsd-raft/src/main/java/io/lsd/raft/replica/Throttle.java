package io.lsd.raft.replica;

import java.util.concurrent.TimeUnit;

/** Limits the rate at which one member fetches checkpoints, so that commits keep their share. */
public final class Throttle {
  private final long bytesPerSecond;
  private long freeAtNanos = System.nanoTime();

  public Throttle(long bytesPerSecond) {
    this.bytesPerSecond = bytesPerSecond;
  }

  /** Waits until these bytes are within the rate. */
  void pay(long bytes) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(reserve(bytes));
  }

  private synchronized long reserve(long bytes) {
    long now = System.nanoTime();
    long waitNanos = Math.max(0, freeAtNanos - now);
    freeAtNanos = now + waitNanos + TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond;
    return waitNanos;
  }
}
