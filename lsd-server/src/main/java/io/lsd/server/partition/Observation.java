package io.lsd.server.partition;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.Step;
import io.lsd.cc.store.Pins;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;

/** A request that observes. The engine decides whether its lock is kept or only passed through. */
abstract class Observation extends Step {
  protected final Responder responder;

  /** Whether the lock is held until the transaction ends. */
  protected final boolean locks;

  private final long ticket;

  /** A request that {@code keeps} something even under OCC needs a lease there too. */
  Observation(
      PartitionState state,
      Context context,
      boolean keeps,
      long deadlineMillis,
      Responder responder) {
    super(
        state,
        state.leases().holder(context, keeps || state.engine(context).locksObservations()),
        deadlineMillis);
    this.responder = responder;
    this.locks = state.engine(context).locksObservations();
    this.ticket = keeps || locks ? holder.ticket() : context.ticket();
  }

  /** What the client must show from now on. */
  final long ticket() {
    return ticket;
  }

  /** Under OCC a read only waits for prepared writers, whose commit may be acknowledged already. */
  final Mode readMode() {
    return locks ? Mode.READ : Mode.VIEW;
  }

  /** Finishes, and replies once the values that the reply shows are synced. */
  final void answer(Pins values, Reply reply) {
    finish();
    values.afterSync(() -> responder.reply(reply));
  }

  /**
   * Finishes with a reply that shows only synced data, unless the request was refused meanwhile.
   */
  final void answer(Reply reply) {
    if (!isFinished()) {
      finish();
      responder.reply(reply);
    }
  }

  /** Gives back what a refused request has locked so far. */
  protected void abandon() {}

  @Override
  protected final void refused(Refusal refusal) {
    abandon();
    Reply reply = new Reply.Refused(refusal);
    if (refusal.isVerdict()) {
      // It ends the transaction with an error, so no commit follows that would confirm it.
      state.log().afterSync(() -> responder.reply(reply));
    } else {
      responder.reply(reply);
    }
  }

  @Override
  protected final void parked() {
    responder.parked();
  }
}
