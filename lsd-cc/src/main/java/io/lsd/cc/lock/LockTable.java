package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Memory;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Who holds which locks and who is queued for them. It decides only what conflicts; {@link
 * WoundWait} decides what to do about it.
 *
 * <p>A request gets all its claims at once or none. While it waits it holds nothing new, so a
 * commit that waits for a cold key does not sit on a hot one; its places in the queues keep younger
 * transactions from overtaking it for ever.
 */
public final class LockTable {
  /** Each write looks at every range, so their number is bounded apart from their memory. */
  private static final int MAX_RANGES = 10_000;

  /** The locks on one key, or all the locks on ranges. */
  private static final class Queue {
    final List<Lock> held = new ArrayList<>(1);
    final List<Lock> waiting = new ArrayList<>(0);
  }

  private final Memory memory;
  private final Map<EncodedKey, Queue> keys = new LinkedHashMap<>();
  private final Queue ranges = new Queue();
  private int size;
  boolean changed;

  public LockTable(Memory memory) {
    this.memory = memory;
  }

  /** The number of locks, held or queued. */
  public int size() {
    return size;
  }

  public boolean admitsRange() {
    return ranges.held.size() < MAX_RANGES;
  }

  /**
   * Whether the claim has to wait: for a holder or, if it is to be kept, for an older waiter. A
   * claim that is dropped again in the same step cannot delay a waiter, so it need not queue.
   */
  public boolean isBlocked(Holder holder, Claim claim, boolean keep) {
    return anyConflict(holder, claim, keep, blocker -> true);
  }

  /** The held locks of others that the claim has to wait for. */
  List<Lock> holdersBlocking(Holder holder, Claim claim) {
    List<Lock> blockers = new ArrayList<>(1);
    anyConflict(holder, claim, false, blocker -> !blockers.add(blocker));
    return blockers;
  }

  /** Shows each conflicting lock to {@code stop} until that returns true. */
  boolean anyConflict(Holder holder, Claim claim, boolean keep, Predicate<Lock> stop) {
    if (claim instanceof Claim.Point point) {
      Queue queue = keys.get(point.key());
      return (queue != null && anyConflict(queue, holder, claim, keep, stop))
          || (claim.mode().excludes(Mode.READ) && anyConflict(ranges, holder, claim, keep, stop));
    }
    Span span = ((Claim.OnRange) claim).span();
    for (Map.Entry<EncodedKey, Queue> key : keys.entrySet()) {
      if (span.contains(key.getKey()) && anyConflict(key.getValue(), holder, claim, keep, stop)) {
        return true;
      }
    }
    return false;
  }

  private static boolean anyConflict(
      Queue queue, Holder holder, Claim claim, boolean keep, Predicate<Lock> stop) {
    // An upgrade goes ahead of the waiters, who would otherwise have to wound it.
    boolean upgrade = false;
    for (Lock lock : queue.held) {
      if (lock.holder.equals(holder)) {
        upgrade |= lock.claim.mode() != Mode.WATCH && overlaps(lock, claim);
      } else if (overlaps(lock, claim) && claim.waitsFor(lock.claim) && stop.test(lock)) {
        return true;
      }
    }
    if (keep && !upgrade) {
      for (Lock lock : queue.waiting) {
        if (lock.holder.isOlderThan(holder)
            && overlaps(lock, claim)
            && claim.waitsFor(lock.claim)
            && stop.test(lock)) {
          return true;
        }
      }
    }
    return false;
  }

  /** A key's queue is only looked at for claims that cover the key. */
  private static boolean overlaps(Lock lock, Claim claim) {
    return lock.claim instanceof Claim.Point || lock.span().contains(((Claim.Point) claim).key());
  }

  /** Grants a claim that is not blocked. */
  public Lock hold(Holder holder, Claim claim) {
    Queue queue = queueOf(claim);
    if (claim instanceof Claim.OnKey) {
      for (Lock lock : queue.held) {
        if (lock.holder.equals(holder) && lock.claim.mode() == claim.mode()) {
          return lock;
        }
      }
    }
    Lock lock = new Lock(holder, claim, null);
    queue.held.add(lock);
    holder.locks.add(lock);
    count(lock, 1);
    return lock;
  }

  void enqueue(Waiter waiter, Claim claim) {
    Lock lock = new Lock(waiter.holder, claim, waiter);
    queueOf(claim).waiting.add(lock);
    waiter.queued.add(lock);
    count(lock, 1);
  }

  void dequeue(Waiter waiter) {
    waiter.queued.forEach(this::remove);
    waiter.queued.clear();
  }

  /** Shrinks a range lock to a part of itself. */
  public void narrow(Lock lock, Span part) {
    if (lock.span().contains(part)) {
      lock.claim = new Claim.OnRange(lock.claim.mode(), part);
      changed = true;
    }
  }

  public void release(Lock lock) {
    if (lock.holder.locks.remove(lock)) {
      remove(lock);
    }
  }

  public void releaseAll(Holder holder) {
    holder.locks.forEach(this::remove);
    holder.locks.clear();
  }

  /** Tells watches and waiters that a key has a new value. */
  public void written(EncodedKey key) {
    for (Lock range : ranges.held) {
      range.noteWrite(key);
    }
    Queue queue = keys.get(key);
    if (queue != null) {
      for (Lock lock : queue.waiting) {
        if (lock.claim.mode() == Mode.WRITE_VALUE || lock.claim.mode() == Mode.CONDITION) {
          requireNonNull(lock.waiter).outdated = true;
          changed = true;
        }
      }
    }
  }

  /** The conditions of others on this key that also depend on further keys. */
  public List<Guard> guardsSpanning(EncodedKey key, Holder except) {
    Queue queue = keys.get(key);
    if (queue == null) {
      return List.of();
    }
    List<Guard> guards = new ArrayList<>(0);
    for (Lock lock : queue.held) {
      if (lock.claim instanceof Claim.ReadCondition read
          && read.guard().keys().size() > 1
          && !lock.holder.equals(except)) {
        guards.add(read.guard());
      }
    }
    return guards;
  }

  private Queue queueOf(Claim claim) {
    return claim instanceof Claim.Point point
        ? keys.computeIfAbsent(point.key(), key -> new Queue())
        : ranges;
  }

  private void remove(Lock lock) {
    Queue queue = queueOf(lock.claim);
    (lock.waiter == null ? queue.held : queue.waiting).remove(lock);
    if (lock.claim instanceof Claim.Point point
        && queue.held.isEmpty()
        && queue.waiting.isEmpty()) {
      keys.remove(point.key());
    }
    count(lock, -1);
  }

  private void count(Lock lock, int sign) {
    size += sign;
    memory.add(sign * lock.weightBytes);
    changed = true;
  }

  /** One line for each locked key or range: its holders, then its waiters, oldest first. */
  @Override
  public String toString() {
    StringBuilder dump = new StringBuilder();
    new TreeMap<>(keys).forEach((key, queue) -> dump(dump, key, queue.held, queue.waiting));
    ranges.held.forEach(lock -> dump(dump, lock.span(), List.of(lock), List.of()));
    ranges.waiting.forEach(lock -> dump(dump, lock.span(), List.of(), List.of(lock)));
    return dump.toString();
  }

  private static void dump(StringBuilder out, Object subject, List<Lock> held, List<Lock> waiting) {
    List<Lock> byAge = waiting.stream().sorted(Comparator.comparing(lock -> lock.holder)).toList();
    out.append(subject).append(": held ").append(held).append(", waiting ").append(byAge);
    out.append('\n');
  }
}
