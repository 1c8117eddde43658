package io.lsd.twopc.home;

import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.Template;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.CommitStep;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.PendingReply;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayList;
import java.util.List;

/**
 * The home executes its part and decides in one step, so its keys are never locked across the
 * network or a sync. The writes, the outcome and the decision share one batch: the commit point.
 */
final class Decide extends CommitStep implements Deciding {
  private final PendingReply listener;
  private final Home home;
  private final Session session;
  private final Request.Commit request;

  Decide(
      Home home,
      Session session,
      Request.Commit request,
      long deadlineMillis,
      Responder responder) {
    super(
        home.state,
        home.state.leases().holder(request.context(), false),
        deadlineMillis,
        request.footprint(),
        exports(request));
    this.listener = new PendingReply(responder);
    this.home = home;
    this.session = session;
    this.request = request;
  }

  private static List<Integer> exports(Request.Commit request) {
    if (request.call() != null) {
      return List.of(request.call().template().result());
    }
    List<Integer> exports = new ArrayList<>(0);
    request.participants().forEach(voter -> exports.addAll(voter.exports()));
    return exports;
  }

  @Override
  public PendingReply listener() {
    return listener;
  }

  @Override
  protected boolean keepsLocks() {
    return false;
  }

  /** Each is prepared at the other's home, as commits with two hot keys mostly are. */
  @Override
  protected boolean mayBlock(Holder.InDoubt younger) {
    return request.participants().stream().anyMatch(voter -> voter.partition() == younger.home());
  }

  @Override
  protected void parked() {
    listener.parked();
  }

  /** The put, next-version and unlock that end the commit in the paper's Figure 4 and Figure 6. */
  @Override
  protected void validated(Execution execution) {
    if (session.isFull()) {
      // It filled up while this commit waited.
      state.activity().refused(Session.FULL);
      refused(Session.FULL);
      return;
    }
    List<EncodedKey> contended =
        request.participants().isEmpty() ? waitedFor() : flagged(execution);
    Refusal verdict = execution.refusal();
    if (verdict != null) {
      state.activity().refused(verdict);
      conclude(Reply.Refused.verdict(execution, contended), false);
      return;
    }
    boolean changes = !execution.writes().isEmpty() || !execution.effects().isEmpty();
    // A commit that changed nothing can simply run again after a restart.
    boolean durable = changes || !request.participants().isEmpty();
    Stamp stamp = durable ? state.history().stamp(false) : Stamp.NONE;
    if (changes) {
      state.apply(execution.writes(), execution.effects(), List.of(), stamp);
    }
    if (!request.participants().isEmpty()) {
      home.decisions.commit(request.id(), request.participants(), execution.exported(), stamp);
    }
    state.activity().committed();
    Template.Call call = request.call();
    List<EncodedValue> outcome =
        call == null ? execution.futures() : call.outcome(execution.exported().get(0));
    conclude(new Reply.Committed(outcome, contended), durable);
  }

  @Override
  protected void refused(Refusal refusal) {
    if (refusal.reason() == Refusal.Reason.BUSY) {
      session.deciding.remove(request.id().sequence());
      listener.reply(new Reply.Refused(refusal));
    } else {
      conclude(new Reply.Refused(refusal), false);
    }
  }

  private void conclude(Reply outcome, boolean durable) {
    home.conclude(session, request.id().sequence(), outcome, durable);
    state.leases().end(holder);
    state.log().afterSync(() -> listener.reply(outcome));
  }
}
