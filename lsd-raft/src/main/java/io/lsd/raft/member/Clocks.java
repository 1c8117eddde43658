package io.lsd.raft.member;

import io.lsd.raft.peer.Clock;
import java.util.Comparator;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares this member's time of day with the others'. Thread-safe. */
final class Clocks {
  /** Clocks that differ by less agree. */
  private static final long TOLERANCE_MILLIS = 5000;

  private final LongSupplier own;

  /** What to add to the monotonic clock for each other member's time of day. */
  private volatile Map<String, Long> bases = Map.of();

  /** The base on which other members agree that are a majority of the known clocks, or null. */
  private volatile @Nullable Long agreed;

  Clocks(LongSupplier own) {
    this.own = own;
  }

  void update(Map<String, Long> nextBases) {
    bases = nextBases;
    agreed =
        nextBases.values().stream()
            .filter(base -> isMajority(agreeing(nextBases, base), nextBases))
            .findFirst()
            .orElse(null);
  }

  private static long agreeing(Map<String, Long> others, long base) {
    return others.values().stream().filter(other -> agree(base, other)).count();
  }

  private static boolean isMajority(long clocks, Map<String, Long> others) {
    return 2 * clocks > others.size() + 1;
  }

  private static boolean agree(long one, long other) {
    return Math.abs(one - other) <= TOLERANCE_MILLIS;
  }

  long ownMillis() {
    return own.getAsLong();
  }

  /** The own time, unless a majority says otherwise. A jump of the own clock shows at once. */
  long trustedMillis() {
    long time = ownMillis();
    Long base = agreed;
    if (base == null) {
      return time;
    }
    long theirs = Clock.nowMillis() + base;
    return agree(time, theirs) ? time : theirs;
  }

  /** How far the own clock is ahead of those of the others, unless it is with a majority. */
  long offsetMillis() {
    Map<String, Long> others = bases;
    long base = ownMillis() - Clock.nowMillis();
    Long majority = agreed;
    if (majority != null) {
      return base - majority;
    }
    Stream<Long> sizes = others.values().stream().map(other -> base - other);
    Comparator<Long> bySize = Comparator.comparingLong(Math::abs);
    return (isMajority(agreeing(others, base) + 1, others) ? sizes.min(bySize) : sizes.max(bySize))
        .orElse(0L);
  }

  /** Whether a majority has another time. */
  boolean isOutvoted() {
    return agreed != null && !agree(offsetMillis(), 0);
  }

  /** Whether that member's clock is not known to differ from the trusted time. */
  boolean isOnTime(String member) {
    Long base = bases.get(member);
    return base == null || agree(Clock.nowMillis() + base, trustedMillis());
  }

  /** Which way the own clock is off, or null. Of two that differ and have no third, both say so. */
  @Nullable String warning() {
    long offset = offsetMillis();
    return agree(offset, 0)
        ? null
        : "its clock is %d s %s %s; set it right"
            .formatted(
                Math.round(Math.abs(offset) / 1000.0),
                offset > 0 ? "ahead of" : "behind",
                agreed == null ? "another member's" : "the other members'");
  }
}
