package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Context;
import io.lsd.cc.Effects;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
final class Attempt extends Submission {
  private final Plan plan;
  private final boolean resolves;

  private Usage elsewhere;
  private int awaited;

  /** Null until the attempt has its id. */
  private @Nullable Admitted admitted;

  private record Admitted(CommitId id, Votes votes) {}

  Attempt(Coordinator coordinator, Coordinator.Job job, Plan plan, int home) {
    super(coordinator, job, home);
    this.plan = plan;
    this.doomed = plan.doomed;
    this.resolves = plan.resolves();
    this.elsewhere = job.holdings.locked() ? draft.readUsage() : Usage.NONE;
  }

  @Override
  void start() {
    if (plan.parts.isEmpty()) {
      job.ended(verdict(), values);
    } else {
      super.start();
    }
  }

  @Override
  protected void begin(CommitId id) {
    Admitted commit = new Admitted(id, new Votes(coordinator, id));
    admitted = commit;
    if (!resolves && plan.parts.size() == 1) {
      decide(commit);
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
    coordinator.seen.note(reply);
    if (!(reply instanceof Reply.Vote vote)) {
      abort(((Reply.Refused) reply).refusal(), 0);
    } else if (ended) {
      // The abort may have overtaken this prepare.
      commit.votes.abort(partition);
    } else {
      commit.votes.voted(partition, vote.vote());
      coordinator.hotKeys.flag(vote.contended());
      learn(part.futures, vote.futures());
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
    send(
        new Request.Commit(
            context, commit.id, footprint, voters, false, coordinator.seen.greatest()));
  }

  @Override
  protected void release(boolean committed) {
    if (admitted != null && committed) {
      admitted.votes.releaseReaders();
    } else if (admitted != null) {
      admitted.votes.abortAll();
    }
  }

  @Override
  protected void count(Counters counters) {
    (requireNonNull(admitted).votes.isEmpty() ? counters.oneCall : counters.twoPhase).increment();
    counters.resolveRound.add(resolves ? 1 : 0);
  }
}
