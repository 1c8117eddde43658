package io.lsd.cc.lock;

import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Parks requests that cannot have their locks, resumes them oldest first, and breaks deadlocks: a
 * waiter wounds the younger holders in its way. So the oldest transaction always gets through.
 */
public final class WoundWait {
  /** One request that waits for one other transaction. */
  public record Wait(TransactionId waiter, String mode, String subject, TransactionId blocker) {}

  /**
   * How long a younger holder gets to finish by itself. One that is waiting here gets none, because
   * it may be part of a deadlock.
   */
  public static final long GRACE_MILLIS = 20;

  private static final long REVIEW_MILLIS = 100;

  private final LockTable table;
  private final Scheduler scheduler;
  private final String place;

  /** Oldest first, each with whether it will keep its locks. */
  private final List<Parked> parked = new ArrayList<>();

  private long reviewAtMillis = Long.MAX_VALUE;

  private record Parked(Waiter waiter, boolean keep) {}

  /** The place names this partition in messages. */
  public WoundWait(LockTable table, Scheduler scheduler, String place) {
    this.table = table;
    this.scheduler = scheduler;
    this.place = place;
  }

  /** Ties a request to its holder, whose end refuses it. */
  public void begin(Waiter request) {
    request.holder.requests.add(request);
  }

  /** Takes a request out of every queue, for good. */
  public void finish(Waiter request) {
    request.holder.requests.remove(request);
    unpark(request);
  }

  /** The claims that cannot be granted now. */
  public List<Claim> blocked(Holder holder, List<Claim> claims, boolean keep) {
    List<Claim> blocked = new ArrayList<>(0);
    for (Claim claim : claims) {
      if (table.isBlocked(holder, claim, keep)) {
        blocked.add(claim);
      }
    }
    return blocked;
  }

  /** Queues the request for the blocked claims. It keeps the places that it had. */
  public void park(Waiter waiter, List<Claim> claims, List<Claim> blocked, boolean keep) {
    Set<EncodedKey> places = new HashSet<>(waiter.contended());
    if (waiter.queued.isEmpty()) {
      waiter.parkedAtMillis = scheduler.nowMillis();
      int index = parked.size();
      while (index > 0 && waiter.holder.isOlderThan(parked.get(index - 1).waiter.holder)) {
        index--;
      }
      parked.add(index, new Parked(waiter, keep));
    }
    table.dequeue(waiter);
    for (Claim claim : blocked) {
      table.enqueue(waiter, claim);
      if (claim instanceof Claim.Point point) {
        places.remove(point.key());
      }
    }
    for (Claim claim : claims) {
      if (claim instanceof Claim.Point point && places.remove(point.key())) {
        table.enqueue(waiter, claim);
      }
    }
  }

  /** Takes a request that got its locks out of the queues. */
  public void unpark(Waiter waiter) {
    if (!waiter.queued.isEmpty()) {
      table.dequeue(waiter);
      int index = 0;
      while (!parked.get(index).waiter.equals(waiter)) {
        index++;
      }
      parked.remove(index);
    }
  }

  /** Ends a transaction here: refuses its requests and frees all that it holds. */
  public void end(Holder holder, Refusal why) {
    if (holder.ended == null) {
      holder.ended = why;
      while (!holder.requests.isEmpty()) {
        holder.requests.get(0).refuse(why);
      }
      table.releaseAll(holder);
      holder.cleanUps.forEach(Runnable::run);
    }
  }

  /** Resumes, times out and wounds until nothing more changes. */
  public void settle() {
    while (table.changed) {
      table.changed = false;
      if (!parked.isEmpty()) {
        long now = scheduler.nowMillis();
        long next = now + REVIEW_MILLIS;
        for (Parked request : parked.toArray(new Parked[0])) {
          if (!request.waiter.queued.isEmpty()) {
            next = Math.min(next, review(request, now));
          }
        }
        reviewAt(next, now);
      }
    }
  }

  /** Returns when the request must be looked at again even if nothing changes. */
  private long review(Parked request, long now) {
    Waiter waiter = request.waiter;
    Lock blocker = firstBlocker(request);
    if (blocker != null && now >= waiter.deadlineMillis) {
      waiter.refuse(timedOut(blocker));
    } else if (blocker == null || waiter.outdated) {
      waiter.outdated = false;
      waiter.resume();
    } else {
      long graceEnd = waiter.parkedAtMillis + GRACE_MILLIS;
      boolean spared = woundYounger(waiter, now >= graceEnd);
      return spared ? Math.min(graceEnd, waiter.deadlineMillis) : waiter.deadlineMillis;
    }
    return Long.MAX_VALUE;
  }

  private @Nullable Lock firstBlocker(Parked request) {
    List<Lock> found = new ArrayList<>(1);
    for (Lock wanted : request.waiter.queued) {
      if (table.anyConflict(wanted.holder, wanted.claim, request.keep, found::add)) {
        return found.get(0);
      }
    }
    return null;
  }

  /** Returns whether it spared a younger holder for now. */
  private boolean woundYounger(Waiter waiter, boolean graceIsOver) {
    boolean spared = false;
    for (Lock wanted : waiter.queued.toArray(new Lock[0])) {
      for (Lock held : table.holdersBlocking(waiter.holder, wanted.claim)) {
        if (waiter.holder.isOlderThan(held.holder)) {
          if (graceIsOver || held.holder.isWaiting()) {
            wound(held.holder, wanted.claim);
          } else {
            spared = true;
          }
        }
      }
    }
    return spared;
  }

  private void wound(Holder victim, Claim wanted) {
    if (victim.inDoubt != null) {
      victim.inDoubt.wound();
    } else {
      String message = "an older transaction needed " + wanted.subject() + " on " + place;
      end(victim, new Refusal(Reason.WOUNDED, message, keyOf(wanted)));
    }
  }

  private Refusal timedOut(Lock blocker) {
    Lock cause = blocker;
    if (blocker.waiter != null) {
      // The waiter in front is not the reason; whoever it waits for is.
      for (Lock wanted : blocker.waiter.queued) {
        cause =
            table.holdersBlocking(wanted.holder, wanted.claim).stream().findFirst().orElse(cause);
      }
    }
    Holder.InDoubt inDoubt = cause.holder.inDoubt;
    String message =
        "timed out waiting for "
            + blocker.claim.subject()
            + " on "
            + place
            + ", which is locked by transaction "
            + cause.holder.id()
            + (inDoubt == null ? "" : ", " + inDoubt.describe());
    return new Refusal(Reason.TIMED_OUT, message, keyOf(blocker.claim));
  }

  private static @Nullable EncodedKey keyOf(Claim claim) {
    return claim instanceof Claim.Point point ? point.key() : null;
  }

  private void reviewAt(long atMillis, long now) {
    if (atMillis < reviewAtMillis) {
      reviewAtMillis = atMillis;
      scheduler.schedule(
          Math.max(1, atMillis - now),
          () -> {
            if (reviewAtMillis == atMillis) {
              reviewAtMillis = Long.MAX_VALUE;
              table.changed = true;
            }
          });
    }
  }

  public int parkedCount() {
    return parked.size();
  }

  /** Who waits for whom, oldest waiter first. */
  public List<Wait> waits(int limit) {
    List<Wait> waits = new ArrayList<>();
    for (Parked request : parked.subList(0, Math.min(limit, parked.size()))) {
      Lock blocker = firstBlocker(request);
      if (blocker != null) {
        Lock wanted = request.waiter.queued.get(0);
        waits.add(
            new Wait(
                wanted.holder.id(),
                wanted.claim.mode().toString(),
                blocker.claim.subject(),
                blocker.holder.id()));
      }
    }
    return waits;
  }
}
