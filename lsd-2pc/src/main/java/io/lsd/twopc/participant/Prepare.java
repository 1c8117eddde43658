package io.lsd.twopc.participant;

import io.lsd.cc.Effects;
import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Lock;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.CommitStep;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.PendingReply;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.records.VoteRecord;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One round of prepare on one participant. Its vote leaves once it is synced. */
final class Prepare extends CommitStep {
  final PendingReply listener;
  private final Participant participant;
  private final Request.Prepare request;

  /** In the resolve round, what the first round prepared here. */
  private final @Nullable Prepared earlier;

  private final long arrivedMillis;
  long heardMillis;

  Prepare(
      Participant participant,
      Request.Prepare request,
      @Nullable Prepared earlier,
      long deadlineMillis,
      Responder responder) {
    super(
        participant.state,
        earlier == null
            ? participant.state.leases().holder(request.context(), false)
            : earlier.holder,
        deadlineMillis,
        request.footprint(),
        List.of());
    this.listener = new PendingReply(responder);
    this.participant = participant;
    this.request = request;
    this.earlier = earlier;
    this.arrivedMillis = state.nowMillis();
    this.heardMillis = state.running().nowMillis();
  }

  TransactionId transaction() {
    return holder.id();
  }

  @Override
  protected boolean keepsLocks() {
    return true;
  }

  @Override
  protected Map<EncodedKey, EncodedValue> earlierWrites() {
    return earlier == null ? Map.of() : earlier.record().writes();
  }

  @Override
  protected void parked() {
    listener.parked();
  }

  @Override
  protected void validated(Execution execution) {
    if (state.history().isTimed() && !request.relaysTimes()) {
      refused(
          new Refusal(
              Reason.INVALID,
              state.place()
                  + " keeps a history, for which a commit on several partitions must carry times;"
                  + " upgrade the client to 0.3.0 or later, or run: lsd history off"));
      return;
    }
    participant.preparing.remove(request.id());
    state.leases().forget(holder);
    VoteRecord vote = toRecord(execution);
    Prepared transaction =
        earlier == null ? new Prepared(participant, holder, vote, arrivedMillis) : earlier;
    transaction.heardMillis = heardMillis;
    transaction.store(vote);
    participant.prepared.put(request.id(), transaction);
    Reply.Vote stored = vote.vote();
    Reply reply =
        new Reply.Vote(
            stored.vote(), stored.futures(), stored.failed(), stored.usage(), flagged(execution));
    state.log().afterSync(() -> listener.reply(reply));
  }

  private VoteRecord toRecord(Execution execution) {
    Map<EncodedKey, EncodedValue> writes = execution.writes();
    Map<EncodedKey, Integer> deferred = execution.deferred();
    Effects effects = execution.effects();
    if (earlier != null) {
      effects = earlier.record().effects().then(effects);
      writes = overlay(earlier.record().writes(), writes, deferred);
      deferred = overlay(earlier.record().deferred(), deferred, execution.writes());
    }
    List<EncodedKey> readKeys = new ArrayList<>();
    List<Span> readRanges = new ArrayList<>();
    for (Lock lock : holder.locks()) {
      Mode mode = lock.claim().mode();
      if (mode.isWrite() || mode == Mode.CONFLICT_RANGE) {
        continue;
      }
      if (lock.claim() instanceof Claim.Point point) {
        readKeys.add(point.key());
      } else {
        readRanges.add(lock.span());
      }
    }
    Reply.Vote vote =
        new Reply.Vote(
            earlier == null ? state.numbers().next() : earlier.vote(),
            execution.futures(),
            execution.refusal() != null,
            execution.usage(),
            List.of(),
            state.history().next());
    return new VoteRecord(
        request.id(),
        holder.id(),
        vote,
        earlier != null,
        writes,
        deferred,
        readKeys,
        readRanges,
        effects);
  }

  private static <T> Map<EncodedKey, T> overlay(
      Map<EncodedKey, T> below, Map<EncodedKey, T> above, Map<EncodedKey, ?> replacedOtherwise) {
    Map<EncodedKey, T> merged = new LinkedHashMap<>(below);
    merged.keySet().removeAll(replacedOtherwise.keySet());
    merged.putAll(above);
    return merged;
  }

  @Override
  protected void refused(Refusal refusal) {
    participant.preparing.remove(request.id());
    if (earlier == null && refusal.reason() != Reason.BUSY) {
      state.leases().end(holder);
    }
    state.log().afterSync(() -> listener.reply(new Reply.Refused(refusal)));
  }
}
