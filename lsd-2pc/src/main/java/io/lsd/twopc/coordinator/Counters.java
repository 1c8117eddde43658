package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.api.ConflictException;
import io.lsd.api.Statistics;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** What one client has done, counted from any thread. */
public final class Counters {
  final LongAdder oneCall = new LongAdder();
  final LongAdder twoPhase = new LongAdder();
  final LongAdder resolveRound = new LongAdder();
  final LongAdder convoy = new LongAdder();
  final LongAdder resent = new LongAdder();
  private final Map<ConflictException.Cause, LongAdder> conflicts =
      new EnumMap<>(ConflictException.Cause.class);

  private record Reading(
      long oneCallCommits,
      long twoPhaseCommits,
      long resolveRoundCommits,
      long convoyCommits,
      long resentCommits,
      Map<ConflictException.Cause, Long> conflicts)
      implements Statistics {
    @Override
    public long retries(ConflictException.Cause cause) {
      return conflicts.getOrDefault(cause, 0L);
    }

    @Override
    public String toString() {
      return ("%d commits (%d in one call, %d in two phases, %d of those with a resolve round%s),"
              + " %d resent, %d retries %s")
          .formatted(
              oneCallCommits + twoPhaseCommits,
              oneCallCommits,
              twoPhaseCommits,
              resolveRoundCommits,
              convoyCommits == 0 ? "" : " and " + convoyCommits + " in convoys",
              resentCommits,
              retries(),
              conflicts);
    }
  }

  Counters() {
    for (ConflictException.Cause cause : ConflictException.Cause.values()) {
      conflicts.put(cause, new LongAdder());
    }
  }

  /** For a transaction whose only call was a read. */
  public void committedInOneCall() {
    oneCall.increment();
  }

  public void conflict(ConflictException.Cause cause) {
    requireNonNull(conflicts.get(cause)).increment();
  }

  public Statistics read() {
    Map<ConflictException.Cause, Long> byCause = new EnumMap<>(ConflictException.Cause.class);
    conflicts.forEach((cause, count) -> byCause.put(cause, count.sum()));
    return new Reading(
        oneCall.sum(), twoPhase.sum(), resolveRound.sum(), convoy.sum(), resent.sum(), byCause);
  }
}
