package io.lsd.cc.lock;

import io.lsd.cc.Refusal;
import io.lsd.internal.data.EncodedKey;
import java.util.ArrayList;
import java.util.List;

/** A request as the lock table sees it: something that can be queued, resumed or refused. */
public abstract class Waiter {
  protected final Holder holder;
  final long deadlineMillis;

  /** Its places in queues: on each key that it has had to wait for. */
  final List<Lock> queued = new ArrayList<>(0);

  long parkedAtMillis;

  /** A key that it waits for was written, so its W(v) or R(c) may be another by now. */
  boolean outdated;

  protected Waiter(Holder holder, long deadlineMillis) {
    this.holder = holder;
    this.deadlineMillis = deadlineMillis;
  }

  /** What it waited for may be free. It must try again, and then finish or wait anew. */
  protected abstract void resume();

  /** It must finish without effect. */
  public abstract void refuse(Refusal refusal);

  /** The keys that it has had to wait for. */
  public List<EncodedKey> contended() {
    List<EncodedKey> keys = new ArrayList<>(queued.size());
    for (Lock lock : queued) {
      if (lock.claim instanceof Claim.Point point) {
        keys.add(point.key());
      }
    }
    return keys;
  }
}
