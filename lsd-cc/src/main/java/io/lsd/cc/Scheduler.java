package io.lsd.cc;

/** Time, passed in so that a simulation can own it. Only liveness depends on it, never safety. */
public interface Scheduler {
  /** A monotonic clock with an arbitrary origin. */
  long nowMillis();

  /** The time of day since 1970, which may jump. It decides only when keys expire. */
  long wallMillis();

  /** Runs the task later; on a partition, on the thread that owns it. */
  void schedule(long delayMillis, Runnable task);
}
