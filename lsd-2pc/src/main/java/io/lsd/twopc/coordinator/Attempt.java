package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Context;
import io.lsd.cc.Effects;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to commit, under one id: {@link #prepare}, {@link #resolve} if required, and {@link
 * #decide}. On one partition only the last is left.
 *
 * <p>The home is prepared only if there is a resolve round. Otherwise it gets the other
 * participants' values, and executes, checks what spans partitions and decides in one step. A
 * transaction that is doomed by its own error still goes to the home, without its writes, because
 * that error counts only if all it observed was valid at one instant.
 */
final class Attempt implements ClientSessions.Applicant {
  private final Coordinator coordinator;
  private final Coordinator.Job job;
  private final Draft draft;
  private final Plan plan;
  private final int home;
  private final boolean resolves;

  /** The value of each key that is known so far. */
  private final Map<EncodedKey, EncodedValue> values;

  private Usage elsewhere;
  private boolean doomed;
  private int awaited;
  private boolean ended;
  private @Nullable Admitted admitted;

  /** What exists once the home's session has given the attempt its id. */
  private record Admitted(ClientSession session, CommitId id, Votes votes) {}

  Attempt(Coordinator coordinator, Coordinator.Job job) {
    this.coordinator = coordinator;
    this.job = job;
    this.draft = job.draft;
    this.plan = new Plan(draft, job.holdings, coordinator.cluster);
    this.home = plan.chooseHome(coordinator.hotKeys);
    this.doomed = plan.doomed;
    this.resolves = !plan.late.isEmpty() && !doomed;
    this.values = new HashMap<>(draft.known());
    this.elsewhere = job.holdings.locked() ? draft.readUsage() : Usage.NONE;
  }

  void start() {
    if (plan.parts.isEmpty()) {
      job.ended(verdict(), values);
    } else {
      job.holdings.cancellation().onCancel(this::cancel);
      coordinator.sessions.get(home).apply(this);
    }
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
  public long deadlineMillis() {
    return job.deadlineMillis;
  }

  @Override
  public synchronized void refused(Refusal refusal) {
    abort(refusal, 0);
  }

  @Override
  public synchronized void admitted(ClientSession session, CommitId id) {
    if (ended) {
      session.finish(id, 0);
      return;
    }
    Admitted commit = new Admitted(session, id, new Votes(coordinator, id));
    admitted = commit;
    if (!resolves && plan.parts.size() == 1) {
      guarded(() -> decide(commit));
      return;
    }
    Map<Integer, Part> first = new TreeMap<>(plan.parts);
    if (!resolves) {
      first.remove(home);
    }
    prepare(commit, first, () -> afterPrepare(commit));
  }

  private void afterPrepare(Admitted commit) {
    if (resolves && !doomed) {
      resolve(commit);
    } else {
      decide(commit);
    }
  }

  /** Prepares the parts in parallel: the regular round of the paper's Section 3.4. */
  private void prepare(Admitted commit, Map<Integer, Part> parts, Runnable then) {
    awaited = parts.size();
    guarded(
        () -> {
          if (parts.isEmpty()) {
            then.run();
          }
          parts.forEach((partition, part) -> prepare(commit, partition, part, then));
        });
  }

  private void prepare(Admitted commit, int partition, Part part, Runnable then) {
    Footprint footprint = part.footprint(new ProgramBuilder(draft.known()), Usage.NONE);
    long earlierVote = commit.votes.ask(partition, part);
    if (!ended) {
      coordinator.undecided.put(job.holdings.id(), commit.votes.participants());
    }
    coordinator.network.call(
        partition,
        new Request.Prepare(job.holdings.context(partition), commit.id, footprint, earlierVote),
        job.deadlineMillis,
        reply -> guarded(() -> voted(commit, partition, part, reply, then)));
  }

  private void voted(Admitted commit, int partition, Part part, Reply reply, Runnable then) {
    if (!(reply instanceof Reply.Vote vote)) {
      abort(((Reply.Refused) reply).refusal(), 0);
    } else if (ended) {
      // The abort may have overtaken this prepare.
      commit.votes.abort(partition);
    } else {
      commit.votes.voted(partition, vote.vote());
      coordinator.hotKeys.flag(vote.contended());
      learn(part, vote.futures());
      doomed |= vote.failed();
      addUsage(vote.usage());
      if (--awaited == 0) {
        then.run();
      }
    }
  }

  private void addUsage(Usage usage) {
    try {
      // With a resolve round the client executes everything, which measures it exactly.
      elsewhere = resolves ? Usage.NONE : elsewhere.plus(usage.keys(), usage.bytes());
    } catch (LimitExceededException e) {
      doomed = true;
    }
  }

  private void learn(Part part, List<EncodedValue> futures) {
    for (int i = 0; i < part.futures.size(); i++) {
      values.put(part.futures.get(i), futures.get(i));
    }
  }

  /**
   * The additional round of the paper's Section 3.4. Computes the future keys, and prepares the
   * last value and expiry that each is given.
   */
  private void resolve(Admitted commit) {
    Execution execution = draft.execute(values);
    doomed = execution.refusal() != null;
    Map<Integer, Part> parts = new TreeMap<>();
    if (!doomed) {
      Map<EncodedKey, Effects.ExpiryChange> expiries = execution.effects().lastChanges(List.of());
      for (EncodedKey key :
          plan.late.stream().mapToObj(execution.targets()::get).distinct().toList()) {
        Expr value = Expr.constant(requireNonNull(execution.writes().get(key)));
        Part part = parts.computeIfAbsent(coordinator.cluster.partitionOf(key), p -> new Part());
        part.writes.add(new Draft.Write(FutureKey.of(key), value));
        Effects.ExpiryChange change = expiries.get(key);
        if (change != null && change.expiry() != null) {
          part.writes.add(new Draft.Write(FutureKey.of(key), change.expiry()));
        } else if (change != null) {
          // A delete before the write removes the expiry, and a released server knows deletes.
          part.writes.add(part.writes.size() - 1, Draft.Write.deleting(key));
        }
      }
    }
    prepare(commit, parts, () -> decide(commit));
  }

  /** Has the home execute its part and decide, which ends the 2PC of the paper's Section 3.4. */
  private void decide(Admitted commit) {
    Part part = resolves ? new Part() : plan.part(home);
    part.deferred.clear();
    part.conditions.addAll(plan.spanning);
    part.requirements.addAll(draft.requirements());
    if (doomed) {
      part.writes.clear();
    }
    ProgramBuilder program = new ProgramBuilder(values);
    List<Request.Voter> voters = new ArrayList<>(0);
    Footprint footprint =
        part.footprint(
            program,
            doomed ? Usage.NONE : elsewhere,
            () -> voters.addAll(doomed ? List.of() : commit.votes.voters(program)));
    // A prepared home has handed its ticket over to its vote.
    Context context =
        resolves ? new Context(job.holdings.id(), 0, false) : job.holdings.context(home);
    send(commit, part, new Request.Commit(context, commit.id, footprint, voters));
  }

  private boolean writes() {
    return !doomed && !draft.writes().isEmpty();
  }

  private void send(Admitted commit, Part part, Request.Commit request) {
    Network network = coordinator.network;
    Refusal cancelled =
        writes()
            ? job.holdings.cancellation().sending(commit.id, () -> network.withdraw(home, request))
            : null;
    if (cancelled == null) {
      network.call(home, request, job.deadlineMillis, reply -> decided(commit, part, reply));
    } else {
      abort(cancelled, 0);
    }
  }

  private synchronized void decided(Admitted commit, Part part, Reply reply) {
    if (ended) {
      return;
    }
    try {
      if (reply instanceof Reply.Committed committed) {
        committed(commit, part, committed);
      } else {
        notCommitted(commit, part, (Reply.Refused) reply);
      }
    } catch (RuntimeException | Error e) {
      if (ended) {
        job.holdings.cancellation().newsLost();
        throw e;
      }
      unanswered(commit, Refusal.failed(e));
    }
  }

  private void committed(Admitted commit, Part part, Reply.Committed reply) {
    learn(part, reply.futures());
    coordinator.hotKeys.flag(reply.contended());
    long outcomeBytes = Execution.size(reply.futures());
    if (doomed) {
      abort(requireNonNull(verdict()), outcomeBytes);
      return;
    }
    ended = true;
    commit.votes.releaseReaders();
    conclude(true, outcomeBytes);
    if (!job.validating) {
      Counters counters = coordinator.counters;
      (commit.votes.isEmpty() ? counters.oneCall : counters.twoPhase).increment();
      counters.resolveRound.add(resolves ? 1 : 0);
    }
    job.ended(null, values);
  }

  private void notCommitted(Admitted commit, Part part, Reply.Refused refused) {
    Refusal refusal = refused.refusal();
    Reason reason = refusal.reason();
    if (reason == Reason.RESTARTED || reason == Reason.FORGOTTEN) {
      commit.session.retire();
    }
    if (reason == Reason.UNANSWERED || reason == Reason.FORGOTTEN) {
      unanswered(commit, refusal);
      return;
    }
    if (reason == Reason.EVALUATION_FAILED) {
      learn(part, refused.futures());
      refusal = Objects.requireNonNullElse(verdict(), refusal);
    }
    abort(refusal, Execution.size(refused.futures()));
  }

  /** Ends an attempt whose commit was sent, and of which the client knows no more. */
  private void unanswered(Admitted commit, Refusal why) {
    if (writes()) {
      ended = true;
      commit.session.abandon();
      job.ended(Cancellation.unknown(commit.id, why), values);
    } else {
      abort(why, 0);
    }
  }

  /**
   * The transaction's own verdict, once all values are known. Only here is the whole of it in view,
   * with the keys behind the values that servers got as constants.
   */
  private @Nullable Refusal verdict() {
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
  private synchronized void guarded(Runnable step) {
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
  private void abort(Refusal refusal, long outcomeBytes) {
    if (!ended) {
      ended = true;
      if (admitted != null) {
        admitted.votes.abortAll();
      }
      conclude(false, outcomeBytes);
      job.ended(refusal, values);
    }
  }

  private void conclude(boolean committed, long outcomeBytes) {
    boolean isKnown = job.holdings.cancellation().conclude(committed);
    if (admitted != null && isKnown) {
      admitted.session.finish(admitted.id, outcomeBytes);
    } else if (admitted != null) {
      admitted.session.abandon();
    }
  }
}
