package io.lsd.raft.peer;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The monotonic clock, and waiting on it. */
public final class Clock {
  private Clock() {}

  public static long nowMillis() {
    return System.nanoTime() / 1_000_000;
  }

  /** Waits at most this long: {@link LockSupport#unpark} or an interrupt ends it sooner. */
  public static void pause(long millis) {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
  }
}
