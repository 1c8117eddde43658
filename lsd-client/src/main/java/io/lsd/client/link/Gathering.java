package io.lsd.client.link;

import io.lsd.twopc.message.Request;
import java.util.List;

/**
 * Keeps one client's commits in one call where they cost less than what they wait for: a round of
 * Raft or, if they are few, a sync. Those go one at a time, so a second call would only halve each.
 * The sender therefore gives the callers whom it has just answered a moment to commit again. Any
 * other request is not held up. Its link's lock guards it.
 */
final class Gathering {
  /** The sender looks this often, and goes on if no commit has come since it last looked. */
  static final long LOOK_NANOS = 200_000;

  /** Two callers do better with a call each, which they make themselves. */
  private static final int FEWEST = 3;

  /** Without replication, more than these keep a second call busy while the first one syncs. */
  private static final int MOST = 16;

  private final boolean replicated;
  private boolean few;
  private boolean hurried;
  private int expected;
  private int expectedAtLastLook;
  private long untilNanos;

  Gathering(boolean replicated) {
    this.replicated = replicated;
  }

  /** Whether the queue should wait for the call that is under way. */
  boolean holdsQueue() {
    return (replicated || few) && !hurried;
  }

  /** A call has returned, while this many requests were under way. */
  void noteLoad(int requests) {
    few = requests >= FEWEST && requests <= MOST;
  }

  /** Notes a new request, and returns whether that ends the sender's wait. */
  boolean queued(Request request) {
    boolean waiting = expected > 0;
    if (request instanceof Request.Commit) {
      expected = Math.max(0, expected - 1);
    } else if (!(request instanceof Request.Acknowledge)) {
      hurry();
    }
    return waiting && expected == 0;
  }

  /** What is queued goes in a call of its own. */
  void hurry() {
    hurried = true;
    expected = 0;
  }

  void queueEmptied() {
    hurried = false;
  }

  /** A call that took this long has returned. The wait is never longer than that. */
  void answered(List<Pending> answered, long callNanos, long nowNanos) {
    expected = 0;
    if (holdsQueue() && answered.size() > 1 && answered.size() < Backlog.FULL_CALL) {
      answered.forEach(pending -> expected += pending.request instanceof Request.Commit ? 1 : 0);
      expectedAtLastLook = Integer.MAX_VALUE;
      untilNanos = nowNanos + callNanos;
    }
  }

  /** Whether the sender should sleep until its next look. */
  boolean awaitsMore(long nowNanos) {
    if (expected == expectedAtLastLook || nowNanos - untilNanos >= 0) {
      expected = 0;
    }
    expectedAtLastLook = expected;
    return expected > 0;
  }
}
