package io.lsd.twopc.home;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives each commit at most one outcome, whoever asks first: its client or a participant. */
public final class Home {
  /** Where commits go that ask for a convoy. */
  public interface Riders {
    void board(Rider rider);

    /** If that is a convoy with no decision yet, it must never commit on that participant. */
    void strike(CommitId id, int participant);
  }

  final PartitionState state;
  final Sessions sessions;
  final Decisions decisions;

  private final Riders riders;

  public Home(PartitionState state, Sessions sessions, Decisions decisions, Riders riders) {
    this.riders = riders;
    this.state = state;
    this.sessions = sessions;
    this.decisions = decisions;
  }

  /** Decides the commit, or repeats its outcome for a copy. */
  public void commit(Request.Commit request, long deadlineMillis, Responder responder) {
    long sequence = request.id().sequence();
    Session session = sessions.heardFrom(request.id().session());
    Reply outcome = session == null ? forgotten() : outcome(session, sequence);
    if (session == null || outcome != null) {
      state.log().afterSync(() -> responder.reply(requireNonNull(outcome)));
      return;
    }
    Deciding running = session.deciding.get(sequence);
    if (running != null) {
      running.listener().join(responder);
    } else if (session.isFull()) {
      state.activity().refused(Session.FULL);
      responder.reply(new Reply.Refused(Session.FULL));
    } else if (request.rides()) {
      Rider rider = new Rider(this, session, request, deadlineMillis, responder);
      session.deciding.put(sequence, rider);
      riders.board(rider);
    } else {
      Decide decide = new Decide(this, session, request, deadlineMillis, responder);
      session.deciding.put(sequence, decide);
      decide.start(request.footprint().weightBytes());
    }
  }

  /** Gives a commit in progress its outcome. A durable one goes into the open batch. */
  void conclude(Session session, long sequence, Reply outcome, boolean durable) {
    session.deciding.remove(sequence);
    session.remember(sequence, outcome);
    if (durable) {
      sessions.store(session, sequence);
    }
  }

  /** The decision for a participant. Without a commit it is "abort", and from now on stays so. */
  public Decision inquire(CommitId id, int participant) {
    Decision decision = decisions.find(id, participant);
    if (decision == null) {
      riders.strike(id, participant);
      settle(id, state.cluster().describe(participant) + " needed its locks back");
      // The commit may have happened, if this participant only read.
      return Decision.abort(state.history().clock());
    }
    return decision;
  }

  /** The commit's outcome. If it has none yet, it is aborted for this reason. */
  public Reply settle(CommitId id, String reason) {
    Session session = sessions.find(id.session());
    if (session == null) {
      return forgotten();
    }
    if (outcome(session, id.sequence()) == null) {
      Deciding running = session.deciding.get(id.sequence());
      List<EncodedKey> keys = running == null ? List.of() : running.waitedFor();
      String message =
          "the commit was aborted on "
              + state.place()
              + (keys.isEmpty() ? "" : ", where it waited for " + keys.get(0) + ",")
              + " because "
              + reason;
      Refusal refusal = new Refusal(Reason.WOUNDED, message);
      if (running == null) {
        state.activity().refused(refusal);
        session.remember(id.sequence(), new Reply.Refused(refusal));
      } else {
        running.refuse(refusal);
      }
    }
    Reply outcome = requireNonNull(outcome(session, id.sequence()));
    sessions.dropIfHoarding(session);
    return outcome;
  }

  /** The final answer for this commit, or null if it may still commit. */
  private @Nullable Reply outcome(Session session, long sequence) {
    Reply outcome = session.outcome(sequence);
    if (outcome != null) {
      return outcome;
    }
    if (session.hasAcknowledged(sequence)) {
      return forgotten();
    }
    return session.sealed
        ? new Reply.Refused(Reason.RESTARTED, state.place() + " restarted before the commit")
        : null;
  }

  private Reply forgotten() {
    return new Reply.Refused(Reason.FORGOTTEN, state.place() + " no longer knows this commit");
  }
}
