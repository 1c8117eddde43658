package io.lsd.raft.rig;

import io.lsd.raft.peer.Clock;

/**
 * A time limit that runs ten times slower while the machine is overloaded. Members then miss their
 * own timeouts, which is a fault that the rig has not ended. For one thread.
 */
final class Patience {
  private static final long LIMIT_MILLIS = 60_000;
  private static final long MOST_LAG_MILLIS = 25;
  private static final int SLOWDOWN = 10;

  /** How long the members have lately taken to answer a greeting, which needs no disk. */
  private static volatile double lagMillis;

  private long askedMillis = Clock.nowMillis();
  private long spentMillis;

  /** Any thread may call this. An update that is lost does no harm. */
  static void sawGreeting(long millis) {
    double before = lagMillis;
    lagMillis = before + (millis - before) / 64;
  }

  static boolean isOverloaded() {
    return lagMillis > MOST_LAG_MILLIS;
  }

  boolean isOver() {
    long now = Clock.nowMillis();
    spentMillis += (now - askedMillis) / (isOverloaded() ? SLOWDOWN : 1);
    askedMillis = now;
    return spentMillis > LIMIT_MILLIS;
  }
}
