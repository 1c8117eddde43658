package io.lsd.cc.lock;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The locks on one key. Those held and those queued are each sorted by mode and then by age, so a
 * claim looks only at the modes that it excludes, however many readers or waiters there are.
 */
final class KeyQueue {
  private static final Mode[] MODES = Mode.values();

  final List<Lock> held = new ArrayList<>(1);
  final List<Lock> queued = new ArrayList<>(0);

  /** Whether every waiter that cares has been told of a write since it was queued. */
  boolean toldOfWrite;

  boolean isEmpty() {
    return held.isEmpty() && queued.isEmpty();
  }

  void add(Lock lock) {
    List<Lock> locks = lock.waiter == null ? held : queued;
    locks.add(after(locks, lock.claim.mode(), lock.holder), lock);
    toldOfWrite &= lock.waiter == null;
  }

  /** Quickest for a holder's latest lock. */
  void remove(Lock lock) {
    List<Lock> locks = lock.waiter == null ? held : queued;
    int index = locks.size() == 1 ? 0 : after(locks, lock.claim.mode(), lock.holder) - 1;
    while (!locks.get(index).equals(lock)) {
      index--;
    }
    locks.remove(index);
  }

  /** A lock that the holder holds in this mode, or null. */
  @Nullable Lock heldBy(Holder holder, Mode mode) {
    int index = after(held, mode, holder) - 1;
    Lock lock = index < 0 ? null : held.get(index);
    return lock != null && lock.holder.equals(holder) && lock.claim.mode() == mode ? lock : null;
  }

  boolean isHeldBy(Holder holder) {
    for (Mode mode : MODES) {
      if (heldBy(holder, mode) != null) {
        return true;
      }
    }
    return false;
  }

  List<Lock> heldIn(Mode mode) {
    int end = after(held, mode, null);
    int start = end;
    while (start > 0 && held.get(start - 1).claim.mode() == mode) {
      start--;
    }
    return held.subList(start, end);
  }

  /** Another's held lock that the claim has to wait for, or null. */
  @Nullable Lock heldBlocker(Holder holder, Claim claim) {
    int index = 0;
    while (index < held.size()) {
      Lock lock = held.get(index);
      Mode mode = lock.claim.mode();
      if (!claim.mode().excludes(mode)) {
        index = after(held, mode, null);
      } else if (lock.holder.equals(holder)) {
        index = after(held, mode, holder);
      } else if (claim.waitsFor(lock.claim)) {
        return lock;
      } else {
        index++;
      }
    }
    return null;
  }

  /** Gives the held locks of younger transactions that the claim has to wait for. */
  void forEachYoungerBlocker(Holder holder, Claim claim, Consumer<Lock> action) {
    int end = 0;
    while (end < held.size()) {
      Mode mode = held.get(end).claim.mode();
      end = after(held, mode, null);
      if (claim.mode().excludes(mode)) {
        for (Lock lock : held.subList(after(held, mode, holder), end)) {
          if (claim.waitsFor(lock.claim)) {
            action.accept(lock);
          }
        }
      }
    }
  }

  /**
   * Shows {@code stop} the queued locks of older transactions in the modes that this one excludes,
   * the nearest in age first, and returns the one that it accepts, or null.
   */
  @Nullable Lock findOlderQueued(Holder holder, Mode wanted, Predicate<Lock> stop) {
    int end = 0;
    while (end < queued.size()) {
      int start = end;
      Mode mode = queued.get(start).claim.mode();
      end = after(queued, mode, null);
      if (wanted.excludes(mode)) {
        for (int index = after(queued, mode, holder) - 1; index >= start; index--) {
          Lock lock = queued.get(index);
          if (!lock.holder.equals(holder) && stop.test(lock)) {
            return lock;
          }
        }
      }
    }
    return null;
  }

  /** The index after the holder's locks in this mode or, with no holder, after the whole mode. */
  private static int after(List<Lock> locks, Mode mode, @Nullable Holder holder) {
    int low = 0;
    int high = locks.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      Lock lock = locks.get(middle);
      int order = lock.claim.mode().compareTo(mode);
      if (order > 0 || (order == 0 && holder != null && holder.isOlderThan(lock.holder))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
