package io.lsd.cc.step;

import io.lsd.cc.Scheduler;

/**
 * The time for which a partition has been running, without its stalls: a long step, a collection or
 * a stopped process. A client's silence is measured by this clock, because what the client sent
 * during a stall has not been read yet.
 */
public final class RunningClock {
  /** How often {@link #tick} is to be called. */
  public static final long TICK_MILLIS = 250;

  /** However late a tick is, it counts for no more than this. */
  private static final long LONGEST_TICK_MILLIS = 2 * TICK_MILLIS;

  private final Scheduler scheduler;
  private long tickedAtMillis;
  private long countedMillis;

  public RunningClock(Scheduler scheduler) {
    this.scheduler = scheduler;
    this.tickedAtMillis = scheduler.nowMillis();
  }

  public long nowMillis() {
    return at(scheduler.nowMillis());
  }

  /** Notes that the partition is running. */
  public void tick() {
    long now = scheduler.nowMillis();
    countedMillis = at(now);
    tickedAtMillis = now;
  }

  private long at(long now) {
    return countedMillis + Math.min(now - tickedAtMillis, LONGEST_TICK_MILLIS);
  }
}
