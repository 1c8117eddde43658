package io.lsd.server.identity;

import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.function.Consumer;

/**
 * Holds back each step of a commit across partitions until this partition has met the other one.
 * Both sides do so, and every start forgets whom it has met, so a swapped directory gets no step
 * through before it has been judged. It needs nothing of the client.
 */
public final class Gate {
  private static final int WAITING_BYTES = 400;

  private final PartitionState state;
  private final Meetings meetings;

  public Gate(PartitionState state, Meetings meetings) {
    this.state = state;
    this.meetings = meetings;
  }

  /** Has the request served at once or after a meeting, or refuses it as busy. */
  public void admit(Request request, Responder responder, Runnable serve) {
    String excluded = meetings.excluded();
    if (excluded != null) {
      responder.reply(
          new Reply.Refused(Refusal.Reason.BUSY, state.place() + " is stopping: " + excluded));
    } else if (request instanceof Request.Prepare prepare && !knowsSession(prepare.id())) {
      // The home may have restarted, on another directory. If it has not, it refuses the session.
      hold(prepare.id().home(), prepare.footprint().weightBytes(), responder, serve);
    } else if (request instanceof Request.PrepareConvoy prepare && !knowsSession(prepare.id())) {
      hold(prepare.id().home(), prepare.weightBytes(), responder, serve);
    } else if (request instanceof Request.Commit commit && firstStranger(commit) >= 0) {
      hold(
          firstStranger(commit),
          commit.footprint().weightBytes(),
          responder,
          () -> admit(request, responder, serve));
    } else if (request instanceof Request.Inquire inquire && isStranger(inquire.participant())) {
      hold(inquire.participant(), 0, responder, serve);
    } else if (request instanceof Request.Finish finish
        && finish.decision().vote() != 0
        && isStranger(finish.id().home())) {
      hold(finish.id().home(), finish.decision().weightBytes(), responder, serve);
    } else {
      serve.run();
    }
  }

  /** Makes a call to a peer, at once or after a meeting. */
  public void call(int partition, Runnable call, Consumer<Reply> callback) {
    if (!isStranger(partition)) {
      call.run();
      return;
    }
    meetings.meet(
        partition,
        failure -> {
          if (failure == null) {
            call.run();
          } else {
            callback.accept(new Reply.Refused(Refusal.Reason.UNREACHABLE, failure));
          }
        });
  }

  private boolean isStranger(int partition) {
    return partition != state.index() && meetings.agreed(partition) == null;
  }

  private boolean knowsSession(CommitId id) {
    Introduction home = meetings.agreed(id.home());
    return id.home() == state.index() || (home != null && home.covers(id.session()));
  }

  /** A voter that has not been met, or -1. A session of an earlier start decides nothing new. */
  private int firstStranger(Request.Commit commit) {
    long session = commit.id().session();
    for (Request.Voter voter : commit.participants()) {
      if (isStranger(voter.partition())
          && state.numbers().first() <= session
          && session <= state.numbers().last()) {
        return voter.partition();
      }
    }
    return -1;
  }

  private void hold(int partition, long requestBytes, Responder responder, Runnable serve) {
    if (!state.memory().admitsWaiting()) {
      meetings.begin(partition);
      responder.reply(new Reply.Refused(Refusal.busy("waiting requests")));
      return;
    }
    long bytes = WAITING_BYTES + requestBytes;
    state.memory().add(bytes);
    meetings.meet(
        partition,
        failure -> {
          state.memory().add(-bytes);
          if (failure == null) {
            serve.run();
          } else {
            responder.reply(
                new Reply.Refused(
                    Refusal.Reason.BUSY,
                    state.place() + " must first meet partition " + partition + ": " + failure));
          }
        });
  }
}
