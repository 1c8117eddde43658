package io.lsd.server.partition;

import io.lsd.cc.Action;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.step.CommitStep;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Evaluator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An expiry: the transaction that deletes a key and runs its action. It has observed the stored
 * expiry, and deletes that with the key, so it commits at most once, and not after a change to it.
 */
final class ExpiryStep extends CommitStep {
  private static final Logger LOG = LoggerFactory.getLogger(ExpiryStep.class);

  /** After waiting this long for a lock it makes way for the expiries behind it. */
  private static final long LOCK_WAIT_MILLIS = 250;

  private static final long SHORTEST_RETRY_MILLIS = 1_000;
  private static final long LONGEST_RETRY_MILLIS = 60_000;

  private final Expirer expirer;
  private final EncodedKey key;
  private final Expiry expiry;
  private final Footprint footprint;

  private ExpiryStep(
      Expirer expirer, PartitionState state, EncodedKey key, Expiry expiry, Footprint footprint) {
    super(
        state,
        state.leases().unleased(new TransactionId(age(state, expiry), 0, 0, 0)),
        state.nowMillis() + LOCK_WAIT_MILLIS,
        footprint,
        List.of());
    this.expirer = expirer;
    this.key = key;
    this.expiry = expiry;
    this.footprint = footprint;
  }

  /** One that has been put off is as old as its due time, so that it cannot starve. */
  private static long age(PartitionState state, Expiry expiry) {
    return expiry.alarmMillis() > expiry.dueMillis()
        ? expiry.dueMillis()
        : state.scheduler().wallMillis();
  }

  /** The version is that of the stored expiry. */
  static void start(
      Expirer expirer, PartitionState state, EncodedKey key, Expiry expiry, long version) {
    Footprint footprint =
        Objects.requireNonNullElse(expiry.action(), Action.NOTHING)
            .footprint(key, List.of(new Footprint.Read(Expiry.placeOf(key), version)));
    new ExpiryStep(expirer, state, key, expiry, footprint).start(footprint.weightBytes());
  }

  @Override
  protected boolean keepsLocks() {
    return false;
  }

  /** It frees its key and its stored action, so it goes on when the disk is nearly full. */
  @Override
  protected @Nullable Refusal shortage(Execution execution) {
    return null;
  }

  /** If a requirement is false, only the delete is left. */
  @Override
  protected Execution execute(Evaluator evaluator, long readBytes) {
    Execution execution = super.execute(evaluator, readBytes);
    Refusal verdict = execution.refusal();
    if (verdict == null || verdict.reason() != Reason.REQUIREMENT_FAILED) {
      return execution;
    }
    Footprint delete =
        new Footprint(
            footprint.program(),
            footprint.reads(),
            List.of(),
            List.of(),
            footprint.writes().subList(0, 1),
            Usage.NONE);
    return new Execution(delete, evaluator, readBytes, List.of());
  }

  @Override
  protected void validated(Execution execution) {
    Refusal verdict = execution.refusal();
    if (verdict != null) {
      refused(verdict);
      return;
    }
    if (expirer.mayRun(expiry)) {
      state.apply(execution.writes(), execution.effects(), List.of(), state.history().stamp(true));
      if (execution.effects().ranges().stream().anyMatch(range -> range.contains(key))) {
        // A range delete leaves alarms to be dropped when they ring, and this one has rung.
        state.expiries().drop(expiry.alarm(key));
      }
      expirer.expired();
    } else {
      expirer.leave(expiry.alarm(key));
    }
    expirer.ended();
  }

  @Override
  protected void refused(Refusal refusal) {
    long nowMillis = state.scheduler().wallMillis();
    Versioned stored = state.store().peek(Expiry.placeOf(key));
    if (stored == null
        || stored.version() != footprint.reads().get(0).version()
        || refusal.reason() == Reason.BUSY) {
      expirer.leave(expiry.alarm(key));
    } else if (refusal.reason() == Reason.TIMED_OUT) {
      state.expiries().postpone(key, expiry, Math.max(nowMillis, expiry.dueMillis() + 1));
    } else {
      if (state.expiries().failed(key, refusal.message())) {
        LOG.warn("{} is due and stays, because its action fails: {}", key, refusal.message());
      }
      long pauseMillis = Math.min(LONGEST_RETRY_MILLIS, nowMillis - expiry.dueMillis());
      state
          .expiries()
          .postpone(
              key,
              expiry,
              Math.max(nowMillis, expiry.dueMillis())
                  + Math.max(SHORTEST_RETRY_MILLIS, pauseMillis));
    }
    expirer.ended();
  }

  @Override
  protected void parked() {}
}
