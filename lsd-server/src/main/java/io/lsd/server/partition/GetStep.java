package io.lsd.server.partition;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.Step;
import io.lsd.cc.store.Pins;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;

/** Reads one key outside any transaction. No commit follows, so the answer itself is confirmed. */
final class GetStep extends Step {
  private final Request.Get request;
  private final Responder responder;

  GetStep(PartitionState state, Request.Get request, long deadlineMillis, Responder responder) {
    super(state, state.leases().unleased(request.transaction()), deadlineMillis);
    this.request = request;
    this.responder = responder;
  }

  @Override
  protected void attempt() {
    Pins values = load(List.of(request.key()), Long.MAX_VALUE);
    if (values != null && acquire(List.of(new Claim.OnKey(Mode.VIEW, request.key())), false)) {
      Reply reply = new Reply.Values(0, List.of(values.get(0)), List.of());
      finish();
      values.afterConfirmed(() -> responder.reply(reply));
    }
  }

  @Override
  protected void refused(Refusal refusal) {
    responder.reply(new Reply.Refused(refusal));
  }

  @Override
  protected void parked() {
    responder.parked();
  }
}
