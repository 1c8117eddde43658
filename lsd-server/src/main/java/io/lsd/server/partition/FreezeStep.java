package io.lsd.server.partition;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;

/** Locks a snapshot's range, once the prepared transactions that write in it are decided. */
final class FreezeStep extends Observation {
  private final Snapshots snapshots;
  private final Claim claim;

  FreezeStep(
      PartitionState state,
      Snapshots snapshots,
      Request.Freeze request,
      long deadlineMillis,
      Responder responder) {
    super(state, request.context(), true, deadlineMillis, responder);
    this.snapshots = snapshots;
    this.claim = new Claim.OnRange(Mode.VIEW, request.span());
  }

  @Override
  protected void attempt() {
    if (snapshots.of(holder) != null) {
      // A late copy must not lock the range again for as long as the snapshot lasts.
      answer(new Reply.Frozen(ticket()));
    } else if (!state.locks().admitsRange() || !snapshots.admit(holder)) {
      refuse(Refusal.busy("snapshots"));
    } else if (acquire(List.of(claim), true)) {
      answer(new Reply.Frozen(ticket()));
    }
  }
}
