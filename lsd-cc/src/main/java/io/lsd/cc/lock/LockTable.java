package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Memory;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Who holds which locks and who is queued for them. It decides only what conflicts; {@link
 * WoundWait} decides what to do about it.
 *
 * <p>A request gets all its claims at once or none. While it waits it holds nothing new, so a
 * commit that waits for a cold key does not sit on a hot one; its places in the queues keep younger
 * transactions from overtaking it for ever.
 */
public final class LockTable {
  /** A write may lie in every range, so their number is bounded apart from their memory. */
  private static final int MAX_RANGES = 10_000;

  private static final Holder NOBODY = new Holder(new TransactionId(0, 0, 0, 0), 0);

  private final Memory memory;
  private final Map<EncodedKey, KeyQueue> keys = new HashMap<>();
  private final Overlaps held = new Overlaps();
  private final Overlaps queued = new Overlaps();
  private int size;

  /** The waiters for which something has changed, oldest first. */
  final NavigableSet<Waiter> stirred = new TreeSet<>(Waiter.BY_AGE);

  public LockTable(Memory memory) {
    this.memory = memory;
  }

  /** The number of locks, held or queued. */
  public int size() {
    return size;
  }

  public boolean admitsRange() {
    return held.in(Mode.CONFLICT_RANGE).size() + held.readRanges() < MAX_RANGES;
  }

  /**
   * Whether the claim has to wait: for a holder or, if it is to be kept, for an older waiter. A
   * claim that is dropped again in the same step cannot delay a waiter, so it need not queue.
   */
  public boolean isBlocked(Holder holder, Claim claim, boolean keep) {
    return blocker(holder, claim, keep) != null;
  }

  /**
   * A lock that the claim has to wait for, or null. The waiter in front comes before the holder, so
   * that a release stirs the head of a queue and not all of it.
   */
  @Nullable Lock blocker(Holder holder, Claim claim, boolean keep) {
    if (claim.mode() == Mode.DELETE && !held.hasKeyReaders) {
      indexKeyReaders();
    }
    KeyQueue queue = claim instanceof Claim.Point point ? keys.get(point.key()) : null;
    Lock found = keep ? queuedBlocker(queue, holder, claim) : null;
    if (found == null && queue != null) {
      found = queue.heldBlocker(holder, claim);
    }
    return found != null ? found : held.find(holder, claim, SpanIndex.Whose.OTHERS, lock -> true);
  }

  private void indexKeyReaders() {
    held.hasKeyReaders = true;
    queued.hasKeyReaders = true;
    for (KeyQueue queue : keys.values()) {
      queue.held.forEach(held::add);
      queue.queued.forEach(queued::add);
    }
  }

  /** An upgrade goes ahead of the waiters, who would otherwise have to wound it. */
  private @Nullable Lock queuedBlocker(@Nullable KeyQueue queue, Holder holder, Claim claim) {
    if (!(claim instanceof Claim.Point point)) {
      return queued.find(
          holder,
          claim,
          SpanIndex.Whose.OLDER,
          lock -> !(lock.claim instanceof Claim.Point) || !queueOf(lock).isHeldBy(holder));
    }
    if (queue != null && !queue.queued.isEmpty() && !queue.isHeldBy(holder)) {
      Lock ahead = queue.findOlderQueued(holder, claim.mode(), lock -> claim.waitsFor(lock.claim));
      if (ahead != null) {
        return ahead;
      }
    }
    Lock range = queued.find(holder, claim, SpanIndex.Whose.OLDER, lock -> true);
    return range == null || held.covers(holder, point) ? null : range;
  }

  /** The younger transactions that hold what the waiter is queued for, each with such a claim. */
  Map<Holder, Claim> youngerBlockers(Waiter waiter) {
    Map<Holder, Claim> blockers = new LinkedHashMap<>();
    BiConsumer<Lock, Claim> note =
        (lock, claim) -> {
          if (waiter.holder.isOlderThan(lock.holder)) {
            blockers.putIfAbsent(lock.holder, claim);
          }
        };
    for (Lock wanted : waiter.queued) {
      if (wanted.claim instanceof Claim.Point) {
        queueOf(wanted)
            .forEachYoungerBlocker(
                waiter.holder, wanted.claim, lock -> note.accept(lock, wanted.claim));
      } else {
        held.find(
            waiter.holder,
            wanted.claim,
            SpanIndex.Whose.OTHERS,
            lock -> {
              note.accept(lock, wanted.claim);
              return false;
            });
      }
    }
    held.forEachRangeAgainst(waiter.queued, note);
    return blockers;
  }

  /** Grants a claim that is not blocked. */
  public Lock hold(Holder holder, Claim claim) {
    KeyQueue queue = queueFor(claim);
    Lock same =
        queue != null && claim instanceof Claim.OnKey ? queue.heldBy(holder, claim.mode()) : null;
    if (same != null) {
      return same;
    }
    Lock lock = queue != null && claim.mode().isWrite() ? readLock(queue, holder) : null;
    if (lock == null) {
      lock = new Lock(holder, claim, null);
      holder.locks.add(lock);
      holder.weigh(lock.weightBytes);
    } else {
      // A write lock excludes all that the read lock did, so it takes its place and its memory.
      remove(lock);
      lock.claim = claim;
      queue = queueFor(claim);
    }
    add(queue, lock);
    alertOvertaken(queue, lock);
    return lock;
  }

  private static @Nullable Lock readLock(KeyQueue queue, Holder holder) {
    Lock update = queue.heldBy(holder, Mode.UPDATE);
    return update != null ? update : queue.heldBy(holder, Mode.READ);
  }

  /** The older waiters that an upgrade went ahead of have a new holder to wound. */
  private void alertOvertaken(@Nullable KeyQueue queue, Lock granted) {
    Predicate<Lock> alert =
        wanted -> {
          if (wanted.claim.waitsFor(granted.claim)) {
            Waiter waiter = requireNonNull(wanted.waiter);
            waiter.woundAtMillis = Long.MIN_VALUE;
            stirred.add(waiter);
          }
          return false;
        };
    if (queue != null) {
      queue.findOlderQueued(granted.holder, granted.claim.mode(), alert);
    }
    queued.find(granted.holder, granted.claim, SpanIndex.Whose.OLDER, alert);
  }

  void enqueue(Waiter waiter, Claim claim) {
    Lock lock = new Lock(waiter.holder, claim, waiter);
    add(queueFor(claim), lock);
    waiter.queued.add(lock);
  }

  void dequeue(Waiter waiter) {
    waiter.waitFor(null);
    waiter.queued.forEach(this::remove);
    waiter.queued.clear();
  }

  /** Shrinks a range lock to a part of itself. */
  public void narrow(Lock lock, Span part) {
    if (lock.entry != null && lock.span().contains(part) && !lock.span().equals(part)) {
      held.remove(lock);
      lock.claim = new Claim.OnRange(lock.claim.mode(), part);
      held.add(lock);
      stirWaitersFor(lock);
    }
  }

  /** Releases one held lock, unless it is gone. It is quickest for a recent one. */
  public void release(Lock lock) {
    int index = lock.holder.locks.lastIndexOf(lock);
    if (index >= 0) {
      release(lock.holder, index);
    }
  }

  public void releaseAll(Holder holder) {
    for (int index = holder.locks.size() - 1; index >= 0; index--) {
      release(holder, index);
    }
  }

  private void release(Holder holder, int index) {
    Lock lock = holder.locks.remove(index);
    holder.weigh(-lock.weightBytes);
    remove(lock);
  }

  /** Tells conflict ranges and waiters that these keys have new values. */
  public void written(Collection<EncodedKey> written) {
    SpanIndex conflictRanges = held.in(Mode.CONFLICT_RANGE);
    if (conflictRanges.size() > 0) {
      List<EncodedKey> sorted = new ArrayList<>(written);
      sorted.sort(null);
      conflictRanges.forEachContaining(sorted, Lock::noteWrite);
    }
    for (EncodedKey key : written) {
      KeyQueue queue = keys.get(key);
      if (queue != null && !queue.toldOfWrite) {
        queue.toldOfWrite = true;
        queue.queued.forEach(this::outdate);
      }
    }
  }

  /** Tells the conflict ranges that the keys in this range are gone. */
  public void deleted(Span range) {
    held.in(Mode.CONFLICT_RANGE)
        .forEachOverlapping(range, conflictRange -> conflictRange.noteDelete(range));
  }

  private void outdate(Lock wanted) {
    if (wanted.claim.mode().dependsOnValue()) {
      Waiter waiter = requireNonNull(wanted.waiter);
      waiter.outdated = true;
      if (waiter.waitsOverValue()) {
        stirred.add(waiter);
      }
    }
  }

  /**
   * The transaction that holds a write lock on the key, which only a prepared one does; or null.
   */
  public @Nullable Holder writerOf(EncodedKey key) {
    Lock lock = size == 0 ? null : blocker(NOBODY, new Claim.OnKey(Mode.VIEW, key), false);
    return lock == null ? null : lock.holder;
  }

  /** The conditions of others on this key that also depend on further keys. */
  public List<Guard> guardsSpanning(EncodedKey key, Holder except) {
    KeyQueue queue = keys.get(key);
    if (queue == null) {
      return List.of();
    }
    List<Guard> guards = new ArrayList<>(0);
    for (Lock lock : queue.heldIn(Mode.CONDITION)) {
      if (lock.claim instanceof Claim.ReadCondition read
          && read.guard().keys().size() > 1
          && !lock.holder.equals(except)) {
        guards.add(read.guard());
      }
    }
    return guards;
  }

  private @Nullable KeyQueue queueFor(Claim claim) {
    return claim instanceof Claim.Point point
        ? keys.computeIfAbsent(point.key(), key -> new KeyQueue())
        : null;
  }

  private KeyQueue queueOf(Lock onKey) {
    return requireNonNull(keys.get(((Claim.Point) onKey.claim).key()));
  }

  private void add(@Nullable KeyQueue queue, Lock lock) {
    if (queue != null) {
      queue.add(lock);
    }
    (lock.waiter == null ? held : queued).add(lock);
    size++;
    memory.add(lock.weightBytes);
  }

  private void remove(Lock lock) {
    if (lock.claim instanceof Claim.Point point) {
      KeyQueue queue = queueOf(lock);
      queue.remove(lock);
      if (queue.isEmpty()) {
        keys.remove(point.key());
      }
    }
    (lock.waiter == null ? held : queued).remove(lock);
    if (--size == 0) {
      held.hasKeyReaders = false;
      queued.hasKeyReaders = false;
    }
    memory.add(-lock.weightBytes);
    stirWaitersFor(lock);
  }

  private void stirWaitersFor(Lock lock) {
    if (lock.awaitedBy != null) {
      stirred.addAll(lock.awaitedBy);
    }
  }

  /** One line for each locked key or range: its holders, then its waiters, oldest first. */
  @Override
  public String toString() {
    StringBuilder dump = new StringBuilder();
    new TreeMap<>(keys).forEach((key, queue) -> dump(dump, key, queue.held, queue.queued));
    held.ranges().forEach(lock -> dump(dump, lock.span(), List.of(lock), List.of()));
    queued.ranges().forEach(lock -> dump(dump, lock.span(), List.of(), List.of(lock)));
    return dump.toString();
  }

  private static void dump(StringBuilder out, Object subject, List<Lock> held, List<Lock> waiting) {
    out.append(subject).append(": held ").append(byAge(held));
    out.append(", waiting ").append(byAge(waiting));
    out.append('\n');
  }

  private static List<Lock> byAge(List<Lock> locks) {
    return locks.stream().sorted(Comparator.comparing(lock -> lock.holder)).toList();
  }
}
