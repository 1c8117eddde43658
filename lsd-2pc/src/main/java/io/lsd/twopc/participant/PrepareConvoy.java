package io.lsd.twopc.participant;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.lock.Obstacle;
import io.lsd.cc.step.Step;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.ConvoyLimits;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.PendingReply;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.records.VoteRecord;
import java.util.ArrayList;
import java.util.List;

/**
 * Locks what a convoy's riders need, and votes with the values. It waits for all of it at once
 * while its patience lasts, and then votes with what is free.
 */
final class PrepareConvoy extends Step {
  final PendingReply listener;

  private final Participant participant;
  private final Request.PrepareConvoy request;
  private final List<EncodedKey> reads = new ArrayList<>();
  private final long arrivedMillis;
  private boolean patient = true;

  PrepareConvoy(Participant participant, Request.PrepareConvoy request, Responder responder) {
    super(participant.state, participant.state.leases().unleased(request.age()), Long.MAX_VALUE);
    this.listener = new PendingReply(responder);
    this.participant = participant;
    this.request = request;
    this.arrivedMillis = state.nowMillis();
    for (Need need : request.needs()) {
      if (need.use().reads()) {
        reads.add(need.key());
      }
      if (need.shared() && need.use() != Need.Use.PREFIX) {
        state.flags().raise(need.key());
      }
    }
  }

  @Override
  protected void attempt() {
    Pins values = load(reads, ConvoyLimits.WORK_BYTES);
    if (values == null) {
      return;
    }
    boolean takesWrites = state.shortage() == null;
    List<Need.Grant> grants = new ArrayList<>(request.needs().size());
    List<Claim> claims = new ArrayList<>(request.needs().size());
    int place = 0;
    for (Need need : request.needs()) {
      EncodedValue value = EncodedValue.ABSENT;
      boolean fits = takesWrites || need.use() == Need.Use.READ;
      if (need.use().reads()) {
        fits &=
            place < values.loaded()
                && values.get(place).value().size() <= ConvoyLimits.RIDER_WORK_BYTES;
        value = fits ? values.get(place).value() : value;
        place++;
      }
      Claim claim = need.claim();
      Obstacle obstacle = fits && !patient ? state.waits().obstacle(holder, claim, true) : null;
      Need.Status status =
          !fits
              ? Need.Status.UNFIT
              : obstacle == null ? Need.Status.GRANTED : judge(need, obstacle);
      if (status == Need.Status.GRANTED || status == Need.Status.READ_ONLY) {
        claims.add(obstacle == null ? claim : readClaim(need));
      } else {
        value = EncodedValue.ABSENT;
      }
      grants.add(
          new Need.Grant(
              status,
              value,
              state.flags().has(need.key()),
              obstacle == null ? "" : obstacle.error()));
    }
    if (acquire(claims, true)) {
      finishKeepingValues(() -> vote(claims, grants));
    }
  }

  /** A convoy's locks are coarser than those of its riders, which may get past the obstacle. */
  private Need.Status judge(Need need, Obstacle obstacle) {
    if (need.use() == Need.Use.PREFIX
        ? !obstacle.isOfConvoy()
        : obstacle.mode() == Mode.CONDITION) {
      return Need.Status.UNFIT;
    }
    return need.use() == Need.Use.READ_AND_WRITE
            && !state.locks().isBlocked(holder, readClaim(need), true)
        ? Need.Status.READ_ONLY
        : Need.Status.LOCKED;
  }

  private static Claim readClaim(Need need) {
    return new Claim.OnKey(Mode.READ, need.key());
  }

  private void vote(List<Claim> claims, List<Need.Grant> grants) {
    participant.preparingConvoys.remove(request.id());
    Reply.ConvoyVote reply =
        new Reply.ConvoyVote(state.numbers().next(), grants, state.history().next());
    VoteRecord record =
        VoteRecord.ofConvoy(request.id(), holder.id(), reply.vote(), claims).at(reply.clock());
    Prepared convoy = new Prepared(participant, holder, record, arrivedMillis);
    convoy.store(record);
    convoy.keep(reply);
    participant.prepared.put(request.id(), convoy);
    state.log().afterSync(() -> listener.reply(reply));
  }

  @Override
  protected void parked() {
    listener.parked();
    state
        .scheduler()
        .schedule(
            request.patienceMillis(),
            () -> {
              patient = false;
              resume();
            });
  }

  /** Two convoys ask their participants at the same time, and each may get one of them. */
  @Override
  protected boolean mayBlock(Holder.InDoubt younger) {
    return younger.isConvoy();
  }

  /** Never "busy": the home is to go on without this partition, and not to ask again. */
  @Override
  protected void refused(Refusal refusal) {
    participant.preparingConvoys.remove(request.id());
    state.leases().end(holder);
    Reply reply = new Reply.Refused(Refusal.Reason.TURNED_AWAY, refusal.message());
    state.log().afterSync(() -> listener.reply(reply));
  }
}
