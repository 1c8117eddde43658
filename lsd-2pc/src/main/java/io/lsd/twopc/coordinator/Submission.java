package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What each kind of attempt does about its home: it gets an id, sends the commit, and makes of the
 * answer what its caller may be told. Its monitor guards it.
 */
abstract class Submission implements ClientSessions.Applicant {
  protected final Coordinator coordinator;
  protected final Coordinator.Job job;
  protected final Draft draft;
  protected final int home;

  /** The value of each key that is known so far. */
  protected final Map<EncodedKey, EncodedValue> values;

  /** Whether the transaction has failed by itself, so that its commit only validates. */
  protected boolean doomed;

  protected boolean ended;

  private @Nullable ClientSession session;
  private @Nullable CommitId id;

  Submission(Coordinator coordinator, Coordinator.Job job, int home) {
    this.coordinator = coordinator;
    this.job = job;
    this.draft = job.draft;
    this.home = home;
    this.values = new HashMap<>(draft.known());
  }

  /** Goes on under this id, until it calls {@link #send} or {@link #abort}. */
  protected abstract void begin(CommitId id);

  /** Counts the commit. */
  protected abstract void count(Counters counters);

  /** Tells the participants what the home will not. */
  protected void release(boolean committed) {}

  /** What the home's refusal means for this kind of attempt. */
  protected Refusal interpret(Refusal refusal) {
    return refusal;
  }

  void start() {
    job.holdings.cancellation().onCancel(this::cancel);
    coordinator.sessions.get(home).apply(this);
  }

  /** A commit that has left can only be aborted by its home, and its reply says if it was. */
  private synchronized void cancel(Refusal why) {
    CommitId sent = ended ? null : job.holdings.cancellation().inDoubt();
    if (sent == null) {
      abort(why, 0);
    } else {
      coordinator.background.send(home, new Request.Settle(sent));
    }
  }

  @Override
  public final long deadlineMillis() {
    return job.deadlineMillis;
  }

  @Override
  public final synchronized void refused(Refusal refusal) {
    abort(refusal, 0);
  }

  @Override
  public final synchronized void admitted(ClientSession given, CommitId givenId) {
    if (ended) {
      given.finish(givenId, 0);
      return;
    }
    session = given;
    id = givenId;
    guarded(() -> begin(givenId));
  }

  protected final void learn(List<EncodedKey> keys, List<EncodedValue> futures) {
    for (int i = 0; i < keys.size(); i++) {
      values.put(keys.get(i), futures.get(i));
    }
  }

  /** Takes in the values with which its home has committed it. */
  protected void learnOutcome(List<EncodedKey> futures, List<EncodedValue> outcome) {
    learn(futures, outcome);
  }

  protected boolean writes() {
    return !doomed && !draft.writes().isEmpty();
  }

  protected final void send(Request.Commit request) {
    Network network = coordinator.network;
    Refusal cancelled =
        writes()
            ? job.holdings
                .cancellation()
                .sending(request.id(), () -> network.withdraw(home, request))
            : null;
    if (cancelled == null) {
      List<EncodedKey> futures = request.footprint().program().futures();
      network.call(home, request, job.deadlineMillis, reply -> decided(futures, reply));
    } else {
      abort(cancelled, 0);
    }
  }

  private synchronized void decided(List<EncodedKey> futures, Reply reply) {
    coordinator.seen.note(reply);
    if (ended) {
      return;
    }
    try {
      if (reply instanceof Reply.Committed committed) {
        committed(futures, committed);
      } else {
        notCommitted(futures, (Reply.Refused) reply);
      }
    } catch (RuntimeException | Error e) {
      if (ended) {
        requireNonNull(session).keep(requireNonNull(id));
        job.holdings.cancellation().newsLost();
        throw e;
      }
      unanswered(Refusal.failed(e));
    }
  }

  private void committed(List<EncodedKey> futures, Reply.Committed reply) {
    learnOutcome(futures, reply.futures());
    coordinator.hotKeys.flag(reply.contended());
    long outcomeBytes = Execution.size(reply.futures());
    if (doomed) {
      abort(requireNonNull(verdict()), outcomeBytes);
      return;
    }
    conclude(true, outcomeBytes);
    if (!job.validating) {
      count(coordinator.counters);
    }
    job.ended(null, values);
  }

  private void notCommitted(List<EncodedKey> futures, Reply.Refused refused) {
    Refusal refusal = interpret(refused.refusal());
    Reason reason = refusal.reason();
    coordinator.hotKeys.flag(refused.contended());
    if (reason == Reason.RESTARTED || reason == Reason.FORGOTTEN) {
      requireNonNull(session).retire();
    }
    if (reason == Reason.UNANSWERED || reason == Reason.FORGOTTEN) {
      unanswered(refusal);
      return;
    }
    if (reason == Reason.EVALUATION_FAILED) {
      learn(futures, refused.futures());
      refusal = Objects.requireNonNullElse(verdict(), refusal);
    }
    abort(refusal, Execution.size(refused.futures()));
  }

  /** Ends an attempt whose commit was sent, and of which the client knows no more. */
  private void unanswered(Refusal why) {
    if (writes()) {
      ended = true;
      requireNonNull(session).abandon();
      job.ended(Cancellation.unknown(requireNonNull(id), why), values);
    } else {
      abort(why, 0);
    }
  }

  /**
   * The transaction's own verdict, once all values are known. Only here is the whole of it in view,
   * with the keys behind the values that servers got as constants.
   */
  protected final @Nullable Refusal verdict() {
    try {
      Refusal verdict = draft.execute(values).refusal();
      return verdict == null && doomed
          ? new Refusal(Reason.LIMIT_EXCEEDED, "a partition found the transaction beyond a limit")
          : verdict;
    } catch (LimitExceededException e) {
      return Refusal.of(e);
    }
  }

  /** Runs a step that builds requests, none of which is the commit itself if it throws. */
  protected final synchronized void guarded(Runnable step) {
    try {
      step.run();
    } catch (LimitExceededException e) {
      abort(Refusal.of(e), 0);
    } catch (RuntimeException | Error e) {
      if (ended) {
        throw e;
      }
      abort(Refusal.failed(e), 0);
    }
  }

  /** Ends an attempt that cannot commit any more. */
  protected final void abort(Refusal refusal, long outcomeBytes) {
    if (!ended) {
      conclude(false, outcomeBytes);
      job.ended(refusal, values);
    }
  }

  private void conclude(boolean committed, long outcomeBytes) {
    ended = true;
    boolean isKnown = job.holdings.cancellation().conclude(committed);
    release(committed);
    if (session != null && isKnown) {
      session.finish(requireNonNull(id), outcomeBytes);
    } else if (session != null) {
      session.abandon();
    }
  }
}
