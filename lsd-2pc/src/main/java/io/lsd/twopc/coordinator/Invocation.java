package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call of a procedure whose keys are all on one partition, and in the end its result. */
public final class Invocation {
  private final int partition;
  private final Template.Call call;
  private final Footprint footprint;
  private volatile @Nullable EncodedValue result;

  public Invocation(int partition, Template.Call call, Footprint footprint) {
    this.partition = partition;
    this.call = call;
    this.footprint = footprint;
  }

  /** Once it has committed. It may be absent. */
  public EncodedValue result() {
    return requireNonNull(result);
  }

  Submission attempt(Coordinator coordinator, Coordinator.Job job) {
    return new Submission(coordinator, job, partition) {
      @Override
      protected void begin(CommitId id) {
        long time = coordinator.seen.greatest();
        send(
            new Request.Commit(
                job.holdings.context(home), id, footprint, List.of(), false, time, call));
      }

      @Override
      protected boolean writes() {
        return !footprint.writes().isEmpty();
      }

      @Override
      protected void learnOutcome(List<EncodedKey> futures, List<EncodedValue> outcome) {
        result = call.result(outcome);
      }

      @Override
      protected void count(Counters counters) {
        counters.oneCall.increment();
      }
    };
  }
}
