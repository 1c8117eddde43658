package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Parks requests that cannot have their locks, resumes them oldest first, and breaks deadlocks: a
 * waiter wounds the younger holders in its way. So the oldest transaction always gets through.
 *
 * <p>A waiter is looked at only when the lock that it waits for changes, or its own time has come.
 * So a large or a long queue costs other transactions nothing.
 */
public final class WoundWait {
  /** One request that waits for one other transaction. */
  public record Wait(TransactionId waiter, String mode, String subject, TransactionId blocker) {}

  /**
   * How long a younger holder gets to finish by itself. One that may be part of a deadlock gets
   * none: it is waiting here, or the waiter holds locks where it has yet to go.
   */
  public static final long GRACE_MILLIS = 20;

  private static final long REVIEW_MILLIS = 100;

  /**
   * A request repeats its work unasked no more often than once a millisecond for this many claims.
   */
  private static final int CLAIMS_PER_MILLI = 100;

  private final LockTable table;
  private final Scheduler scheduler;
  private final String place;

  private final NavigableSet<Waiter> parked = new TreeSet<>(Waiter.BY_AGE);
  private final NavigableSet<Waiter> byReviewTime =
      new TreeSet<>(
          Comparator.<Waiter>comparingLong(waiter -> waiter.reviewAtMillis)
              .thenComparingLong(waiter -> waiter.serial));

  /** The waiters that give a younger holder its grace. */
  private final Set<Waiter> sparing = new HashSet<>();

  private long serials;
  private long wakeAtMillis = Waiter.NEVER;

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

  /** Whether the holder is older than every waiter, and than what blocks each of these claims. */
  public boolean wouldGoFirst(Holder holder, List<Claim> blocked, boolean keep) {
    return (parked.isEmpty() || holder.isOlderThan(parked.first().holder))
        && blocked.stream()
            .map(claim -> table.blocker(holder, claim, keep))
            .allMatch(blocker -> blocker == null || holder.isOlderThan(blocker.holder));
  }

  /** Queues the request for the blocked claims. It keeps the places that it had. */
  public void park(Waiter waiter, List<Claim> claims, List<Claim> blocked, boolean keep) {
    Set<EncodedKey> places = new HashSet<>(waiter.contended());
    long now = scheduler.nowMillis();
    if (waiter.queued.isEmpty()) {
      waiter.parkedAtMillis = now;
      waiter.serial = ++serials;
      parked.add(waiter);
      endGrace(waiter.holder);
    }
    waiter.keeps = keep;
    waiter.outdated = false;
    waiter.blockedAt = 0;
    waiter.woundAtMillis = Long.MIN_VALUE;
    waiter.retryAtMillis = now + claims.size() / CLAIMS_PER_MILLI;
    table.stirred.add(waiter);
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

  /** A holder that begins to wait may be part of a deadlock. */
  private void endGrace(Holder holder) {
    if (holder.spared) {
      holder.spared = false;
      sparing.forEach(waiter -> waiter.woundAtMillis = Long.MIN_VALUE);
      table.stirred.addAll(sparing);
    }
  }

  /** Takes a request that got its locks out of the queues. */
  public void unpark(Waiter waiter) {
    if (!waiter.queued.isEmpty()) {
      table.dequeue(waiter);
      table.stirred.remove(waiter);
      parked.remove(waiter);
      byReviewTime.remove(waiter);
      sparing.remove(waiter);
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
    if (parked.isEmpty()) {
      return;
    }
    long now = scheduler.nowMillis();
    while (!byReviewTime.isEmpty() && byReviewTime.first().reviewAtMillis <= now) {
      table.stirred.add(byReviewTime.pollFirst());
    }
    while (!table.stirred.isEmpty()) {
      Waiter waiter = requireNonNull(table.stirred.pollFirst());
      byReviewTime.remove(waiter);
      long next = review(waiter, now);
      if (!waiter.queued.isEmpty()) {
        waiter.reviewAtMillis = Math.max(next, now + 1);
        byReviewTime.add(waiter);
      }
    }
    if (!byReviewTime.isEmpty()) {
      wakeAt(Math.min(byReviewTime.first().reviewAtMillis, now + REVIEW_MILLIS), now);
    }
  }

  /** Returns when the request must be looked at again even if nothing changes. */
  private long review(Waiter waiter, long now) {
    Lock blocker = nextBlocker(waiter);
    waiter.waitFor(blocker);
    if (blocker != null && now >= waiter.deadlineMillis) {
      waiter.refuse(timedOut(waiter, blocker));
      return Waiter.NEVER;
    }
    boolean wounds =
        now >= waiter.woundAtMillis
            || (waiter.woundAtMillis == Waiter.NEVER
                && blocker != null
                && waiter.holder.isOlderThan(blocker.holder));
    boolean retries = waiter.outdated && (wounds || waiter.waitsOverValue());
    if (blocker == null || (retries && now >= waiter.retryAtMillis)) {
      waiter.resume();
      return now + REVIEW_MILLIS;
    }
    if (wounds) {
      woundYounger(waiter, now);
    }
    long next = Math.min(waiter.woundAtMillis, waiter.deadlineMillis);
    return retries ? Math.min(next, waiter.retryAtMillis) : next;
  }

  /** Goes on from the place that was blocked last, as those before it were free then. */
  private @Nullable Lock nextBlocker(Waiter waiter) {
    for (int tried = 0; tried < waiter.queued.size(); tried++) {
      Lock blocker =
          table.blocker(waiter.holder, waiter.queued.get(waiter.blockedAt).claim, waiter.keeps);
      if (blocker != null) {
        return blocker;
      }
      waiter.blockedAt = (waiter.blockedAt + 1) % waiter.queued.size();
    }
    return null;
  }

  /** The wound-wait of the paper's Section 4, with a short grace for a holder that runs. */
  private void woundYounger(Waiter waiter, long now) {
    long graceEnd = waiter.parkedAtMillis + GRACE_MILLIS;
    waiter.woundAtMillis = Waiter.NEVER;
    sparing.remove(waiter);
    for (Map.Entry<Holder, Claim> blocker : table.youngerBlockers(waiter).entrySet()) {
      Holder younger = blocker.getKey();
      if (waiter.queued.isEmpty()) {
        return;
      }
      if (now < graceEnd
          && !younger.isWaiting()
          && (younger.inDoubt == null || !waiter.mayBlock(younger.inDoubt))) {
        younger.spared = true;
        sparing.add(waiter);
        waiter.woundAtMillis = Math.min(waiter.woundAtMillis, graceEnd);
      } else {
        if (younger.inDoubt != null) {
          // Its home may not answer, and is then asked again.
          long pause = Math.max(REVIEW_MILLIS, waiter.queued.size() / CLAIMS_PER_MILLI);
          waiter.woundAtMillis = Math.min(waiter.woundAtMillis, now + pause);
        }
        wound(younger, blocker.getValue());
      }
    }
  }

  private void wound(Holder victim, Claim wanted) {
    if (victim.inDoubt != null) {
      victim.inDoubt.wound();
    } else {
      String message = "an older transaction needed " + wanted.subject() + " on " + place;
      end(victim, new Refusal(Reason.WOUNDED, message, keyOf(wanted)));
    }
  }

  /** The first held lock in the waiter's way, or else the one given. */
  private Lock heldBlocker(Waiter waiter, Lock otherwise) {
    for (Lock wanted : waiter.queued) {
      Lock held = table.blocker(waiter.holder, wanted.claim, false);
      if (held != null) {
        return held;
      }
    }
    return otherwise;
  }

  private Refusal timedOut(Waiter waiter, Lock inFront) {
    Lock blocker = heldBlocker(waiter, inFront);
    return new Refusal(Reason.TIMED_OUT, describe(blocker).error(), keyOf(blocker.claim));
  }

  /** What keeps the claim from being granted now, or null. */
  public @Nullable Obstacle obstacle(Holder holder, Claim claim, boolean keep) {
    Lock blocker = table.blocker(holder, claim, false);
    blocker = blocker == null && keep ? table.blocker(holder, claim, true) : blocker;
    return blocker == null ? null : describe(blocker);
  }

  private Obstacle describe(Lock blocker) {
    // The waiter in front is not the reason; whoever it waits for is.
    Lock cause = blocker.waiter == null ? blocker : heldBlocker(blocker.waiter, blocker);
    Holder.InDoubt inDoubt = cause.holder.inDoubt;
    String message =
        "timed out waiting for "
            + blocker.claim.subject()
            + " on "
            + place
            + ", which is locked by transaction "
            + cause.holder.id()
            + (inDoubt == null ? "" : ", " + inDoubt.describe());
    return new Obstacle(blocker.claim.mode(), inDoubt != null && inDoubt.isConvoy(), message);
  }

  private static @Nullable EncodedKey keyOf(Claim claim) {
    return claim instanceof Claim.Point point ? point.key() : null;
  }

  /** Makes sure of a round of events at that time, at whose end {@link #settle} runs. */
  private void wakeAt(long atMillis, long now) {
    if (atMillis < wakeAtMillis) {
      wakeAtMillis = atMillis;
      scheduler.schedule(
          atMillis - now,
          () -> {
            if (wakeAtMillis == atMillis) {
              wakeAtMillis = Waiter.NEVER;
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
    for (Waiter waiter : parked.stream().limit(limit).toList()) {
      Lock wanted = waiter.queued.get(waiter.blockedAt);
      Lock inFront = table.blocker(waiter.holder, wanted.claim, waiter.keeps);
      if (inFront != null) {
        Lock blocker = heldBlocker(waiter, inFront);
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
