package io.lsd.twopc.coordinator;

import io.lsd.twopc.message.Reply;

/**
 * The greatest clock in any reply to one client. Its commits carry it, and so come after all whose
 * effects it has seen. Thread-safe.
 */
public final class SeenTime {
  private volatile long greatest;

  /** To be called before anything is done with the reply. */
  public void note(Reply reply) {
    long clock = reply.clock();
    if (clock > greatest) {
      synchronized (this) {
        greatest = Math.max(greatest, clock);
      }
    }
  }

  public long greatest() {
    return greatest;
  }
}
