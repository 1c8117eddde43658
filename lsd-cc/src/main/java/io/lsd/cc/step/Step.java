package io.lsd.cc.step;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.Waiter;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request in progress. {@link #attempt} runs from the top each time that the request has waited,
 * for the disk or for a lock, and has no effect until it gets through. It ends exactly once: by
 * {@link #finish} or by a refusal.
 */
public abstract class Step extends Waiter {
  private static final int OVERHEAD_BYTES = 400;

  protected final PartitionState state;
  private long weightBytes;
  private long resultBytes;
  private @Nullable Pins pins;
  private List<EncodedKey> waitedFor = List.of();
  private boolean hasWaited;
  private boolean suspended;
  private boolean finished;

  protected Step(PartitionState state, Holder holder, long deadlineMillis) {
    super(holder, deadlineMillis);
    this.state = state;
  }

  /** Does all that can be done now. */
  protected abstract void attempt();

  /** The request has ended with no effect. */
  protected abstract void refused(Refusal refusal);

  /** The request has begun to wait for a lock. */
  protected abstract void parked();

  /** Starts the request, whose content takes about this much memory. */
  public final void start(long contentBytes) {
    boolean admitted = hasRoom();
    weightBytes = OVERHEAD_BYTES + contentBytes;
    state.memory().add(weightBytes);
    state.waits().begin(this);
    Refusal ended = holder.ended();
    if (ended != null) {
      refuse(ended);
    } else if (!admitted) {
      refuseAsBusy("requests");
    } else {
      attempt();
    }
  }

  @Override
  protected final void resume() {
    if (finished || suspended) {
      return;
    }
    // Many that waited may go on together, and each may leave more behind than it took.
    if (hasRoom()) {
      attempt();
    } else {
      refuseAsBusy("requests");
    }
  }

  @Override
  public final void refuse(Refusal refusal) {
    if (!finished) {
      state.activity().refused(refusal);
      finishKeepingValues(() -> refused(refusal));
    }
  }

  /**
   * Refuses the request for lack of room. Transactions that all held locks and waited for room
   * would wait for ever, so only the oldest may keep its locks meanwhile.
   */
  protected final void refuseAsBusy(String with) {
    Refusal busy = Refusal.busy(with);
    if (!holder.locks().isEmpty() && state.leases().hasOlderLocker(holder)) {
      state
          .waits()
          .end(
              holder, new Refusal(Refusal.Reason.WOUNDED, busy.message() + " on " + state.place()));
    } else {
      refuse(busy);
    }
  }

  private boolean hasRoom() {
    return state.memory().admitsWork() || isAlone();
  }

  /** Whether other transactions hold little, so that waiting for room would not help this one. */
  protected final boolean isAlone() {
    // What it keeps is excused only up to a point, or it could keep more and more.
    long keptBytes = Math.min(holder.weightBytes(), 2 * state.memory().shareBytes());
    long ownBytes =
        keptBytes
            + queuedBytes()
            + weightBytes
            + resultBytes
            + (pins == null ? 0 : pins.weightBytes());
    return state.memory().transientBytes() - ownBytes <= state.memory().shareBytes();
  }

  /** Counts what the latest attempt computed, until the request ends. */
  protected final void weighResults(long bytes) {
    state.memory().add(bytes - resultBytes);
    resultBytes = bytes;
  }

  /** Refuses the request if there is a refusal, and returns whether there was. */
  protected final boolean refuseIf(@Nullable Refusal refusal) {
    if (refusal != null) {
      refuse(refusal);
    }
    return refusal != null;
  }

  protected final boolean isFinished() {
    return finished;
  }

  /** Ends the request and frees what it took, except its locks. */
  protected final void finish() {
    finished = true;
    state.waits().finish(this);
    state.memory().add(-weightBytes - resultBytes);
    if (pins != null) {
      pins.release();
    }
  }

  /** The same, with the loaded values still in memory while the action runs. */
  protected final void finishKeepingValues(Runnable action) {
    Pins kept = pins;
    pins = null;
    finish();
    action.run();
    if (kept != null) {
      kept.release();
    }
  }

  /**
   * The latest values of the keys, as far as they fit the size; or null if the request was refused,
   * or must return now and will be attempted again. The keys must be the same each time.
   */
  protected final @Nullable Pins load(List<EncodedKey> keys, long maxBytes) {
    if (pins == null) {
      if (refuseIf(state.refuseForeign(keys))) {
        return null;
      }
      pins = state.store().follow(keys);
    }
    Pins.Progress progress = pins.load(maxBytes, this::isAlone, this::loaded);
    suspended = progress == Pins.Progress.LOADING;
    if (progress == Pins.Progress.BUSY) {
      refuseAsBusy("values");
    }
    return progress == Pins.Progress.DONE ? pins : null;
  }

  /** Lets the partition serve others, and is then attempted again. */
  protected final void pause() {
    suspended = true;
    state.scheduler().schedule(1, this::loaded);
  }

  private void loaded() {
    suspended = false;
    resume();
  }

  /**
   * Refuses the request, and returns true, if the values loaded are beyond a transaction's size.
   */
  protected final boolean refuseIfTooLarge(Pins loaded) {
    return refuseIfBeyond(Limit.TRANSACTION_BYTES, loaded.loadedBytes());
  }

  /** Refuses the request, and returns true, if the amount is beyond the limit. */
  protected final boolean refuseIfBeyond(Limit limit, long amount) {
    try {
      limit.check(amount);
      return false;
    } catch (LimitExceededException e) {
      return refuseIf(Refusal.of(e));
    }
  }

  /** Leaves the loaded values pinned, and the request's weight counted, until the holder ends. */
  protected final void keepUntilEnd() {
    Pins kept = requireNonNull(pins);
    long keptBytes = weightBytes;
    Memory memory = state.memory();
    pins = null;
    weightBytes = 0;
    holder.weigh(keptBytes);
    holder.onEnd(
        () -> {
          kept.release();
          memory.add(-keptBytes);
        });
  }

  /**
   * Whether all claims are granted. If not, the request is parked or was refused.
   *
   * @param keep whether to hold them, or to need them only for the rest of this step
   */
  protected final boolean acquire(List<Claim> claims, boolean keep) {
    List<Claim> blocked = state.waits().blocked(holder, claims, keep);
    if (!blocked.isEmpty()) {
      park(claims, blocked, keep);
      return false;
    }
    if (keep && !state.memory().admitsLocks() && !isAlone()) {
      refuseAsBusy("locks");
      return false;
    }
    state.waits().unpark(this);
    if (keep) {
      claims.forEach(claim -> state.locks().hold(holder, claim));
    }
    return true;
  }

  private void park(List<Claim> claims, List<Claim> blocked, boolean keep) {
    if (!hasWaited && !mayWait(blocked, keep)) {
      refuseAsBusy("waiting requests");
      return;
    }
    state.waits().park(this, claims, blocked, keep);
    waitedFor = contended();
    if (!hasWaited) {
      hasWaited = true;
      state.activity().waited(waitedFor);
      parked();
    }
  }

  /** Only a waiter wounds, so a deadlock across partitions lasts unless the oldest may wait. */
  private boolean mayWait(List<Claim> blocked, boolean keep) {
    return state.memory().admitsWaiting()
        || isAlone()
        || state.waits().wouldGoFirst(holder, blocked, keep);
  }

  /** The keys that this request has had to wait for. */
  public final List<EncodedKey> waitedFor() {
    return waitedFor;
  }
}
