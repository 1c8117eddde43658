package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Refusal;
import io.lsd.internal.data.EncodedKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request as the lock table sees it: something that can be queued, resumed or refused. */
public abstract class Waiter {
  static final Comparator<Waiter> BY_AGE =
      Comparator.<Waiter, Holder>comparing(waiter -> waiter.holder)
          .thenComparingLong(waiter -> waiter.serial);

  static final long NEVER = Long.MAX_VALUE;

  protected final Holder holder;
  final long deadlineMillis;

  /** Its places in queues: on each key that it has had to wait for. */
  final List<Lock> queued = new ArrayList<>(0);

  /** Orders the parked requests of one transaction. */
  long serial;

  /** Whether it will keep its locks. */
  boolean keeps;

  long parkedAtMillis;

  /** When it is looked at even if nothing changes. */
  long reviewAtMillis;

  /** When it next looks for younger holders to wound. */
  long woundAtMillis;

  /** Before this, being outdated is no reason to try again. */
  long retryAtMillis;

  /** Which of its places was last found blocked. */
  int blockedAt;

  private @Nullable Lock blocker;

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

  /** Whether this may hold, on another partition, what that younger transaction waits for. */
  protected boolean mayBlock(Holder.InDoubt younger) {
    return false;
  }

  /** Names the one lock whose going will stir this waiter. */
  final void waitFor(@Nullable Lock lock) {
    if (blocker != null) {
      requireNonNull(blocker.awaitedBy).remove(this);
    }
    blocker = lock;
    if (lock != null) {
      if (lock.awaitedBy == null) {
        lock.awaitedBy = new HashSet<>();
      }
      lock.awaitedBy.add(this);
    }
  }

  /** Whether it is W(v) against R(c) that keeps it waiting, which another value might get past. */
  final boolean waitsOverValue() {
    if (blocker == null) {
      return false;
    }
    Mode wanted = queued.get(blockedAt).claim.mode();
    Mode other = blocker.claim.mode();
    return wanted != other && wanted.dependsOnValue() && other.dependsOnValue();
  }

  /** The memory that its places in the queues take. */
  protected final long queuedBytes() {
    return queued.stream().mapToLong(lock -> lock.weightBytes).sum();
  }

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
