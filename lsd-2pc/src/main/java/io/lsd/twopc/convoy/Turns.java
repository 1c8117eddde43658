package io.lsd.twopc.convoy;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Changes;
import io.lsd.cc.Effects;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Evaluator;
import io.lsd.twopc.home.Rider;
import io.lsd.twopc.message.ConvoyLimits;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Executes a convoy's riders one after the other, each on what those before it have left. */
final class Turns {
  private final PartitionState state;
  private final Manifest manifest;
  private List<Rider> unanswered = new ArrayList<>();
  private long workBytes;
  private int concluded;
  private boolean written;
  private Stamp stamp = Stamp.NONE;

  Turns(PartitionState state, Manifest manifest) {
    this.state = state;
    this.manifest = manifest;
  }

  /** Whether the convoy has done as much as it may before other requests get their turn. */
  boolean isFull() {
    return workBytes > ConvoyLimits.WORK_BYTES;
  }

  boolean hasWritten() {
    return written;
  }

  /** That of the last rider that has written. */
  Stamp lastStamp() {
    return stamp;
  }

  int concluded() {
    return concluded;
  }

  /**
   * Evaluates the rider, with no effect. Returns null if that has ended it, with no lock needed.
   */
  @Nullable Execution execute(Manifest.Seat seat, Pins homeValues) {
    List<EncodedValue> futures = new ArrayList<>(seat.futures().size());
    for (Slot slot : seat.futures()) {
      futures.add(slot.voter == null ? homeValues.get(slot.place).value() : slot.value);
    }
    Rider rider = seat.rider();
    Execution execution = evaluate(rider.footprint(), futures);
    if (execution == null) {
      rider.turnAway("it is too large");
      return null;
    }
    Refusal refusal = execution.refusal();
    if (refusal != null && !refusal.isVerdict()) {
      conclude(seat, execution);
      return null;
    } else if (state.shortage() != null && execution.addsData()) {
      rider.turnAway("the disk is nearly full");
      return null;
    }
    return execution;
  }

  /** Null if it is more than a rider may take. */
  private @Nullable Execution evaluate(Footprint footprint, List<EncodedValue> futures) {
    if (Execution.size(futures) > ConvoyLimits.RIDER_WORK_BYTES) {
      return null;
    }
    Evaluator evaluator = new Evaluator(footprint.program(), futures);
    evaluator.pauseAfter(ConvoyLimits.RIDER_WORK_BYTES);
    try {
      Execution execution = new Execution(footprint, evaluator, 0, List.of());
      long bytes = Math.max(execution.usage().bytes(), Execution.size(futures));
      workBytes += Math.min(bytes, ConvoyLimits.RIDER_WORK_BYTES);
      return bytes > ConvoyLimits.RIDER_WORK_BYTES ? null : execution;
    } catch (Evaluator.Paused tooLong) {
      return null;
    } finally {
      workBytes += evaluator.workBytes();
    }
  }

  /** Commits the rider or gives it its verdict, which leaves no trace for those after it. */
  void conclude(Manifest.Seat seat, Execution execution) {
    List<EncodedKey> flagged = new ArrayList<>(2);
    for (Slot slot : seat.slots()) {
      if (slot.flagged && slot.use != Need.Use.PREFIX) {
        flagged.add(slot.key);
      }
    }
    Refusal refusal = execution.refusal();
    if (refusal == null) {
      boolean writes = !execution.writes().isEmpty();
      if (writes) {
        apply(execution);
      }
      state.activity().committed();
      seat.rider().conclude(new Reply.Committed(execution.futures(), flagged), writes);
    } else {
      state.activity().refused(refusal);
      seat.rider().conclude(Reply.Refused.verdict(execution, flagged), false);
    }
    unanswered.add(seat.rider());
    concluded++;
  }

  private void apply(Execution execution) {
    Stamp next = state.history().stamp(false);
    // The decision has one wall clock for all its riders.
    stamp = written ? new Stamp(next.time(), next.home(), stamp.wallMillis(), false) : next;
    written = true;
    Map<Integer, Changes> parts = new TreeMap<>();
    for (Map.Entry<EncodedKey, EncodedValue> write : execution.writes().entrySet()) {
      Slot slot = manifest.find(write.getKey());
      if (slot != null) {
        slot.value = write.getValue();
      }
      partOf(parts, write.getKey()).writes().put(write.getKey(), write.getValue());
    }
    for (Effects.ExpiryChange change : execution.effects().expiries()) {
      partOf(parts, change.key()).expiries().add(change);
    }
    parts.forEach(
        (partition, part) -> {
          if (partition == state.index()) {
            state.apply(part.writes(), part.effects(), List.of(), stamp);
          } else {
            requireNonNull(manifest.voters.get(partition)).changes.add(part);
          }
        });
  }

  private Changes partOf(Map<Integer, Changes> parts, EncodedKey key) {
    return parts.computeIfAbsent(manifest.partitionOf(key), unused -> new Changes(stamp.time()));
  }

  /**
   * If any has written, the decision must be in the log by now: every later outcome rests on it.
   */
  void answerAfterSync() {
    if (!unanswered.isEmpty()) {
      List<Rider> riders = unanswered;
      unanswered = new ArrayList<>(0);
      state.log().afterSync(() -> riders.forEach(Rider::answer));
    }
  }
}
