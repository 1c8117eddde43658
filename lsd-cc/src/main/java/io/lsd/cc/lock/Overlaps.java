package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where ranges meet keys, for either the held locks or the queued ones. It has every lock on a
 * range, and those on keys that exclude a reader. The other locks on keys matter only to a range
 * delete, so they are here only while one is about.
 */
final class Overlaps {
  private static final Mode[] RANGE_MODES = {Mode.VIEW, Mode.READ, Mode.DELETE};
  private static final Mode[] MODES = Mode.values();

  private final Map<Mode, SpanIndex> byMode = new EnumMap<>(Mode.class);

  private final SpanIndex keyReaders = new SpanIndex();

  /** Whether the locks that only read a key are added too. */
  boolean hasKeyReaders;

  Overlaps() {
    for (Mode mode : Mode.values()) {
      byMode.put(mode, new SpanIndex());
    }
  }

  SpanIndex in(Mode mode) {
    return requireNonNull(byMode.get(mode));
  }

  /** The ranges that can block a key. */
  int readRanges() {
    return in(Mode.VIEW).size() + in(Mode.READ).size();
  }

  void add(Lock lock) {
    if (lock.entry == null && (hasKeyReaders || !readsKey(lock))) {
      lock.entry = indexOf(lock).add(lock);
    }
  }

  private static boolean readsKey(Lock lock) {
    return lock.claim instanceof Claim.Point && !lock.claim.mode().excludes(Mode.READ);
  }

  private SpanIndex indexOf(Lock lock) {
    return readsKey(lock) ? keyReaders : in(lock.claim.mode());
  }

  void remove(Lock lock) {
    if (lock.entry != null) {
      indexOf(lock).remove(lock.entry);
      lock.entry = null;
    }
  }

  /**
   * Shows {@code stop} the ranges that conflict with a claim on a key, or all locks that do with a
   * claim on a range, and returns the lock that it accepts, or null.
   */
  @Nullable Lock find(Holder holder, Claim claim, SpanIndex.Whose whose, Predicate<Lock> stop) {
    for (Mode mode : claim instanceof Claim.Point ? RANGE_MODES : MODES) {
      Lock found = claim.mode().excludes(mode) ? in(mode).find(claim, holder, whose, stop) : null;
      if (found != null) {
        return found;
      }
    }
    return claim.mode() == Mode.DELETE ? keyReaders.find(claim, holder, whose, stop) : null;
  }

  /** Whether the holder reads a range with this key in it. */
  boolean covers(Holder holder, Claim.Point claim) {
    for (Mode mode : RANGE_MODES) {
      if (in(mode).find(claim, holder, SpanIndex.Whose.ANYONE, lock -> lock.holder.equals(holder))
          != null) {
        return true;
      }
    }
    return false;
  }

  /**
   * Gives each range that conflicts with any of one request's claims on keys once, with such a
   * claim.
   */
  void forEachRangeAgainst(List<Lock> wanted, BiConsumer<Lock, Claim> action) {
    if (readRanges() + in(Mode.DELETE).size() == 0) {
      return;
    }
    for (Mode mode : RANGE_MODES) {
      if (in(mode).size() > 0) {
        Map<EncodedKey, Claim> claims = new TreeMap<>();
        for (Lock lock : wanted) {
          if (lock.claim instanceof Claim.Point point && point.mode().excludes(mode)) {
            claims.put(point.key(), point);
          }
        }
        in(mode)
            .forEachContaining(
                List.copyOf(claims.keySet()),
                (range, key) -> action.accept(range, requireNonNull(claims.get(key))));
      }
    }
  }

  List<Lock> ranges() {
    return Stream.of(Mode.CONFLICT_RANGE, Mode.VIEW, Mode.READ, Mode.DELETE)
        .flatMap(mode -> in(mode).locks().stream())
        .toList();
  }
}
