package io.lsd.twopc.coordinator;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Commits one client's transactions. Thread-safe. */
public final class Coordinator {
  /**
   * How a commit ended.
   *
   * @param refusal null if it committed
   * @param values if so, the value of every key that it read
   * @param lastId its last attempt, which a retry has to follow
   */
  public record Result(
      @Nullable Refusal refusal, Map<EncodedKey, EncodedValue> values, TransactionId lastId) {}

  final ClusterMap cluster;
  final Network network;
  final BackgroundCalls background;
  final HotKeys hotKeys;
  final Counters counters = new Counters();
  final SeenTime seen = new SeenTime();
  final List<ClientSessions> sessions = new ArrayList<>();

  /** The participants of each attempt that has sent a prepare and has not ended. */
  final Map<TransactionId, List<Integer>> undecided =
      Collections.synchronizedMap(new LinkedHashMap<>());

  private final Scheduler scheduler;

  public Coordinator(
      ClusterMap cluster, Network network, Scheduler scheduler, BackgroundCalls background) {
    this.cluster = cluster;
    this.network = network;
    this.scheduler = scheduler;
    this.hotKeys = new HotKeys(scheduler);
    this.background = background;
    for (int home = 0; home < cluster.partitions(); home++) {
      sessions.add(new ClientSessions(home, this, scheduler));
    }
  }

  /** Commits the draft exactly once or not at all, and frees what the transaction holds. */
  public void commit(Draft draft, Holdings holdings, long deadlineMillis, Consumer<Result> then) {
    new Job(draft, holdings, deadlineMillis, false, then).start();
  }

  /** The same for a call of a procedure, which holds nothing. */
  public void call(Invocation call, Holdings holdings, long deadlineMillis, Consumer<Result> then) {
    Job job = new Job(Draft.EMPTY, holdings, deadlineMillis, false, then);
    job.invocation = call;
    job.start();
  }

  /** Checks that all that the draft observed is still so, at one instant, and writes nothing. */
  public void validate(Draft draft, Holdings holdings, long deadlineMillis, Consumer<Result> then) {
    Draft observations;
    try {
      observations = draft.observations();
    } catch (LimitExceededException e) {
      new Job(draft, holdings, deadlineMillis, true, then).ended(Refusal.of(e), Map.of());
      return;
    }
    new Job(observations, holdings, deadlineMillis, true, then).start();
  }

  /** One attempt to commit, and what follows from its end. */
  final class Job {
    final Draft draft;
    final Holdings holdings;
    final long deadlineMillis;

    /** Whether it only validates, so that it is not counted as a commit. */
    final boolean validating;

    private final Consumer<Result> then;

    /** If there is one, it takes the place of the draft. */
    private @Nullable Invocation invocation;

    Job(
        Draft draft,
        Holdings holdings,
        long deadlineMillis,
        boolean validating,
        Consumer<Result> then) {
      this.draft = draft;
      this.holdings = holdings;
      this.deadlineMillis = deadlineMillis;
      this.validating = validating;
      this.then = then;
    }

    void start() {
      Submission attempt;
      try {
        draft.checkSize();
        attempt = invocation == null ? choose() : invocation.attempt(Coordinator.this, this);
      } catch (LimitExceededException e) {
        validateThenReport(Refusal.of(e), holdings);
        return;
      } catch (Error e) {
        ended(Refusal.failed(e), Map.of());
        return;
      }
      attempt.start();
    }

    /** It rides if the paper's way would keep a contended key locked across the network. */
    private Submission choose() {
      BitSet flagged = hotKeys.flaggedPartitions(this, cluster);
      int lowest = flagged.nextSetBit(0);
      Ride ride = flagged.cardinality() > 1 ? Ride.to(lowest, Coordinator.this, this) : null;
      if (ride != null) {
        return ride;
      }
      Plan plan = new Plan(draft, holdings, cluster);
      int home = plan.chooseHome(hotKeys);
      if (flagged.cardinality() == 1 && (home != lowest || plan.resolves())) {
        ride = Ride.to(lowest, Coordinator.this, this);
      }
      return ride != null ? ride : new Attempt(Coordinator.this, this, plan, home);
    }

    /** Like any verdict, this one counts only if the body saw a valid state. */
    private void validateThenReport(Refusal limit, Holdings holding) {
      if (validating) {
        ended(limit, Map.of());
      } else {
        validate(
            draft,
            holding,
            deadlineMillis,
            result ->
                then.accept(
                    result.refusal == null ? new Result(limit, Map.of(), result.lastId) : result));
      }
    }

    /** The attempt has committed, can no longer commit, or has an unknown outcome. */
    void ended(@Nullable Refusal refusal, Map<EncodedKey, EncodedValue> values) {
      if (cluster.partitions() > 1) {
        undecided.remove(holdings.id());
      }
      if (refusal != null) {
        holdings
            .tickets()
            .keySet()
            .forEach(p -> background.send(p, new Request.Release(holdings.id())));
      }
      boolean passing =
          refusal != null && (refusal.conflict() != null || refusal.reason() == Reason.TURNED_AWAY);
      Refusal cancelled = passing ? holdings.cancellation().reason() : null;
      if (cancelled != null) {
        then.accept(new Result(cancelled, values, holdings.id()));
      } else if (refusal != null && !validating && holdings.mustValidate(refusal)) {
        validateThenReport(refusal, holdings.resent(refusal));
      } else if (refusal == null || !holdings.mayResend(refusal, draft)) {
        then.accept(new Result(refusal, values, holdings.id()));
      } else if (scheduler.nowMillis() >= deadlineMillis) {
        Refusal late = new Refusal(Reason.TIMED_OUT, "the deadline passed: " + refusal.message());
        then.accept(new Result(late, values, holdings.id()));
      } else {
        counters.resent.increment();
        Job next = new Job(draft, holdings.resent(refusal), deadlineMillis, validating, then);
        next.invocation = invocation;
        next.start();
      }
    }
  }

  /** Acknowledges outcomes and winds down old sessions; when closing, all of them. */
  public void tick(boolean closing) {
    sessions.forEach(home -> home.tick(closing));
  }

  /** Gives each commit in progress with the participants that must hear that it is alive. */
  public void forEachUndecided(BiConsumer<TransactionId, List<Integer>> action) {
    undecided.forEach(action);
  }

  public HotKeys hotKeys() {
    return hotKeys;
  }

  public SeenTime seen() {
    return seen;
  }

  public Counters counters() {
    return counters;
  }
}
