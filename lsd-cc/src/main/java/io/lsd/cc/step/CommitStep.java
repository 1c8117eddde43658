package io.lsd.cc.step;

import io.lsd.api.Limits;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.Lock;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Evaluator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's commit, for all four engines, up to its decision: resolve the futures, validate,
 * evaluate, and lock. Since that is one uninterrupted step, a key that is read and written goes
 * straight to its write lock, and never through R, where two such commits would deadlock.
 */
public abstract class CommitStep extends Step {
  private static final int WRITE_BYTES = 100;

  /** After this much evaluation, other requests get their turn. */
  private static final int SLICE_WORK_BYTES = 1 << 20;

  private final Footprint footprint;
  private final List<Integer> exports;
  private final List<EncodedKey> keys;

  /** The evaluation that has paused. It goes on if its futures have kept their values. */
  private @Nullable Evaluator paused;

  private boolean mayPause = true;

  /** The exports are nodes whose values other partitions will write. */
  protected CommitStep(
      PartitionState state,
      Holder holder,
      long deadlineMillis,
      Footprint footprint,
      List<Integer> exports) {
    super(state, holder, deadlineMillis);
    this.footprint = footprint;
    this.exports = exports;
    List<EncodedKey> expiries = state.expiries().replacedBy(footprint);
    if (footprint.reads().isEmpty() && expiries.isEmpty()) {
      keys = footprint.program().futures();
    } else {
      keys = new ArrayList<>();
      footprint.reads().forEach(read -> keys.add(read.key()));
      keys.addAll(footprint.program().futures());
      keys.addAll(expiries);
    }
  }

  /** Whether the locks stay held for a later decision. */
  protected abstract boolean keepsLocks();

  /** The writes that this transaction prepared here in an earlier round. */
  protected Map<EncodedKey, EncodedValue> earlierWrites() {
    return Map.of();
  }

  /**
   * The request has finished: all it observed is valid and all its locks are granted. The execution
   * may still carry the transaction's own verdict.
   */
  protected abstract void validated(Execution execution);

  /**
   * The commit of the paper's Figure 4 and Figure 6, up to its writes. The locks come last, since
   * nothing else runs between resolving the futures and locking.
   */
  @Override
  protected final void attempt() {
    Pins values = load(keys, Limits.TRANSACTION_BYTES);
    if (values == null || refuseIf(staleRead(values))) {
      return;
    }
    int reads = footprint.reads().size();
    int end = Math.min(values.loaded(), reads + footprint.program().futures().size());
    long bytes = values.loadedBytes() - Execution.size(values.values(end));
    if (refuseIfBeyond(Limit.TRANSACTION_BYTES, bytes)) {
      return;
    }
    List<EncodedValue> futures = values.values(reads, end);
    Execution execution = executeSlice(futures, bytes - Execution.size(futures));
    if (execution == null) {
      pause();
      return;
    }
    Refusal refusal = execution.refusal();
    if (refusal != null && !refusal.isVerdict()) {
      refuse(refusal);
    } else if (!refuseIf(state.refuseForeign(execution.targets()))
        && !refuseIf(shortage(execution))
        && lock(execution)) {
      finishKeepingValues(() -> validated(execution));
    }
  }

  /** The refusal for lack of room on the disk, or null. */
  protected @Nullable Refusal shortage(Execution execution) {
    Refusal shortage = state.shortage();
    return shortage != null && execution.addsData() ? shortage : null;
  }

  /** The keys that it had to wait for, and those of its keys that convoys share. */
  protected final List<EncodedKey> flagged(Execution execution) {
    if (state.flags().lapse()) {
      return waitedFor();
    }
    Stream<EncodedKey> own =
        Stream.concat(footprint.program().futures().stream(), execution.writes().keySet().stream());
    return Stream.concat(waitedFor().stream(), own.filter(state.flags()::has)).distinct().toList();
  }

  /** Null if there is more to do. One whose futures change meanwhile starts over, in one piece. */
  private @Nullable Execution executeSlice(List<EncodedValue> futures, long readBytes) {
    Evaluator evaluator = paused;
    paused = null;
    if (evaluator == null || !evaluator.futures().equals(futures)) {
      mayPause &= evaluator == null;
      evaluator = new Evaluator(footprint.program(), futures);
    }
    evaluator.pauseAfter(mayPause ? SLICE_WORK_BYTES : Integer.MAX_VALUE);
    try {
      return execute(evaluator, readBytes);
    } catch (Evaluator.Paused e) {
      paused = evaluator;
      weighResults(evaluator.workBytes());
      return null;
    }
  }

  protected Execution execute(Evaluator evaluator, long readBytes) {
    return new Execution(footprint, evaluator, readBytes, exports);
  }

  /** Validates the read set, as in the paper's Figure 4, and the scanned ranges. */
  private @Nullable Refusal staleRead(Pins values) {
    for (int i = 0; i < Math.min(values.loaded(), footprint.reads().size()); i++) {
      Footprint.Read read = footprint.reads().get(i);
      if (values.get(i).version() != read.version()) {
        return new Refusal(
            Reason.STALE_READ, read.key() + " changed after it was read", read.key());
      }
    }
    for (Lock conflictRange : conflictRanges()) {
      EncodedKey key = conflictRange.writtenIn(conflictRange.span());
      if (key != null) {
        return new Refusal(Reason.STALE_READ, key + " changed after its range was scanned", key);
      } else if (conflictRange.deletedIn(conflictRange.span())) {
        return new Refusal(
            Reason.STALE_READ, conflictRange.span() + " was deleted from after its scan");
      }
    }
    return null;
  }

  private List<Lock> conflictRanges() {
    List<Lock> conflictRanges = new ArrayList<>(0);
    for (Lock lock : holder.locks()) {
      if (lock.claim().mode() == Mode.CONFLICT_RANGE) {
        conflictRanges.add(lock);
      }
    }
    return conflictRanges;
  }

  /** Every lock of the commit in the paper's Figure 4, and lock-compatible in Figure 6, at once. */
  private boolean lock(Execution execution) {
    if (!keepsLocks() && state.locks().size() == 0) {
      return true;
    }
    Map<EncodedKey, EncodedValue> writes = execution.writes();
    if (!earlierWrites().isEmpty()) {
      writes = new HashMap<>(earlierWrites());
      writes.putAll(execution.writes());
    }
    List<Claim> claims = CommitClaims.of(state, holder, execution, writes, key -> true);
    List<Lock> conflictRanges = conflictRanges();
    if (!conflictRanges.isEmpty()) {
      for (Span span : Span.union(conflictRanges.stream().map(Lock::span).toList())) {
        claims.add(new Claim.OnRange(Mode.READ, span));
      }
    }
    // A queued W(v) keeps all the writes alive, which may be far larger than their expressions.
    weighResults(Execution.size(writes.values()) + (long) WRITE_BYTES * writes.size());
    return acquire(claims, keepsLocks());
  }
}
