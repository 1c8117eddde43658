package io.lsd.raft.rig;

import io.lsd.raft.peer.Clock;

/**
 * A time limit that runs ten times slower while the machine is overloaded. Members then miss their
 * own timeouts, which is a fault that the rig has not ended. For one thread.
 */
final class Patience {
  private static final long LIMIT_MILLIS = 60_000;
  private static final long PROBE_MILLIS = 20;
  private static final long MOST_LAG_MILLIS = 10;
  private static final int SLOWDOWN = 10;

  /** How late a sleeping thread has lately woken. */
  private static volatile double lagMillis;

  static {
    Rig.daemon(
        () -> {
          while (true) {
            long due = Clock.nowMillis() + PROBE_MILLIS;
            Rig.sleep(PROBE_MILLIS);
            lagMillis += (Clock.nowMillis() - due - lagMillis) / 32;
          }
        });
  }

  private long askedMillis = Clock.nowMillis();
  private long spentMillis;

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
