package io.lsd.twopc.coordinator;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Usage;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.ConvoyLimits;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An attempt that hands the whole transaction to one home, which commits it in a convoy. */
final class Ride extends Submission {
  private final Footprint footprint;

  private Ride(Coordinator coordinator, Coordinator.Job job, int home, Footprint footprint) {
    super(coordinator, job, home);
    this.footprint = footprint;
  }

  /** Whether the transaction is mere data: it holds nothing, and has observed no value. */
  static boolean isOpenTo(Coordinator.Job job) {
    return job.holdings.mayRide()
        && !job.validating
        && !job.holdings.scanned()
        && job.holdings.tickets().isEmpty()
        && job.draft.known().isEmpty();
  }

  /** Null if the transaction is too large to ride, or has what a rider may not. */
  static @Nullable Ride to(int home, Coordinator coordinator, Coordinator.Job job) {
    Part whole = job.draft.whole(job.draft.futures());
    try {
      Footprint footprint = whole.footprint(new ProgramBuilder(Map.of()), Usage.NONE);
      return ConvoyLimits.admit(footprint) ? new Ride(coordinator, job, home, footprint) : null;
    } catch (LimitExceededException tooLarge) {
      return null;
    }
  }

  @Override
  protected void begin(CommitId id) {
    send(
        new Request.Commit(
            job.holdings.context(home),
            id,
            footprint,
            List.of(),
            true,
            coordinator.seen.greatest()));
  }

  /** A server that has no convoys yet takes the ride for a commit with keys of other partitions. */
  @Override
  protected Refusal interpret(Refusal refusal) {
    if (refusal.reason() != Refusal.Reason.INVALID) {
      return refusal;
    }
    coordinator.hotKeys.suspendRides();
    return new Refusal(Refusal.Reason.TURNED_AWAY, refusal.message());
  }

  @Override
  protected void count(Counters counters) {
    counters.twoPhase.increment();
    counters.convoy.increment();
  }
}
