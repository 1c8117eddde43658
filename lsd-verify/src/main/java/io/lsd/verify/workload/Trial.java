package io.lsd.verify.workload;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.UnavailableException;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.Workload.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One workload on fresh keys: runs its transactions, records them and checks them. Thread-safe. */
public final class Trial {
  /** How many workloads there are. */
  public static final int WORKLOADS = 5;

  /** The workload whose transactions mostly observe nothing, so that they can ride in convoys. */
  public static final int RUSH = 4;

  /** How many of them, from the first, can run as {@code basic} trials. */
  public static final int BASIC_WORKLOADS = 3;

  private static final int MOST_WAITING = 16;

  private static final int ALL = Integer.MAX_VALUE;
  private static final Plan AUDIT =
      new Plan(
          true,
          List.of(
              Operation.of(OperationKind.SCAN, ALL, -ALL, 0),
              Operation.of(OperationKind.SCAN, ALL, 0, ALL)));

  private final Workload workload;
  private final Keys keys;
  private final LongSupplier clock;
  private final Consumer<RecordedTransaction> onEnd;
  private final boolean basic;
  private final Map<Long, Running> calls = new LinkedHashMap<>();
  private final List<Wait> waits = new ArrayList<>();
  private final Deque<Wait> waiting = new ArrayDeque<>();
  private List<Wait> lost = List.of();
  private int lastId;
  private final AtomicInteger settledCalls = new AtomicInteger();
  private @Nullable RecordedTransaction audit;

  /**
   * A trial of the workload with this number.
   *
   * @param basic whether to use only what the servers of the first release can do
   * @param name sets its keys apart from those of all other trials
   * @param random picks how many keys there are, and whether they share a partition
   * @param onEnd told of each call that returns or is settled
   */
  public Trial(
      int workload,
      boolean basic,
      String name,
      RandomGenerator random,
      LongSupplier clock,
      Consumer<RecordedTransaction> onEnd) {
    this.workload =
        switch (workload) {
          case 0 -> new Lists(random.nextInt(2, 7), basic);
          case 1 -> new Journal(random.nextInt(2, 7), basic);
          case 2 -> new Bank(random.nextInt(2, 4));
          case RUSH -> new Rush(random.nextInt(2, 7));
          default -> new Shop(random.nextBoolean() ? 10 : 100);
        };
    this.basic = basic;
    this.keys = new Keys(name + "-" + this.workload.name(), random.nextInt(6) == 0);
    this.clock = clock;
    this.onEnd = onEnd;
  }

  public String name() {
    return workload.name();
  }

  /**
   * Whether its keys hold lists, in which each element is ten times its writer's id and a digit.
   */
  public boolean holdsLists() {
    return workload.holdsLists();
  }

  /** The group that holds some of its keys, or all. */
  public Group group() {
    return keys.key(-1).group().orElseThrow();
  }

  /** Runs one more transaction. The future fails only on an error that the API does not allow. */
  public CompletableFuture<RecordedTransaction> runOne(
      WorkloadClient connection, RandomGenerator random) {
    return begin(id -> workload.plan(id, random)).run(connection);
  }

  /** As {@link #runOne}, for a snapshot or else for a transaction that writes nothing. */
  public CompletableFuture<RecordedTransaction> runReader(
      WorkloadClient connection, boolean snapshot, RandomGenerator random) {
    return begin(id -> readerPlan(id, snapshot, random)).run(connection);
  }

  private Plan readerPlan(int id, boolean snapshot, RandomGenerator random) {
    while (true) {
      Plan plan = workload.plan(id, random);
      if (plan.snapshot() == snapshot
          && plan.steps().stream().noneMatch(step -> step.action().writes())) {
        return plan;
      }
    }
  }

  private synchronized Running begin(IntFunction<Plan> planner) {
    int id = ++lastId;
    Running call = new Running(id, planner.apply(id));
    calls.put((long) id, call);
    return call;
  }

  /** Calls {@code when}, if the workload does. With too many waiting, it cancels the oldest. */
  public synchronized void startWait(WorkloadClient connection, RandomGenerator random) {
    List<Operation> steps = basic ? List.of() : workload.planWait(random);
    if (steps.isEmpty()) {
      return;
    }
    waiting.removeIf(wait -> !wait.isWaiting());
    if (waiting.size() == MOST_WAITING) {
      waiting.remove().cancel();
    }
    Wait wait = new Wait(++lastId, steps, keys, workload.holdsLists(), connection, clock, onEnd);
    waits.add(wait);
    waiting.add(wait);
  }

  /** Asks about each commit whose outcome is unknown. One that gets no answer stays unknown. */
  public CompletableFuture<?> settle(WorkloadClient connection) {
    CompletableFuture<?> settled = completedFuture(true);
    for (Running call : running()) {
      settled = settled.thenCompose(before -> call.settle(connection));
    }
    return settled;
  }

  /** {@link #settle(Connection)} for one call. */
  public CompletableFuture<Boolean> settle(RecordedTransaction call, WorkloadClient connection) {
    return running(call.id()).settle(connection).thenApply(asked -> true);
  }

  private synchronized Running running(long id) {
    return requireNonNull(calls.get(id));
  }

  /** How many unknown outcomes have been settled. */
  public int settledCalls() {
    return settledCalls.get();
  }

  /** Reads all keys, once no call is running any more, and tells whether that worked. */
  public CompletableFuture<Boolean> audit(WorkloadClient connection) {
    return begin(id -> AUDIT).run(connection).thenApply(this::audited);
  }

  private synchronized boolean audited(RecordedTransaction call) {
    audit = call;
    return call.outcome() == Outcome.COMMITTED;
  }

  /** Whether no expiry is about to change what the audit found. If one is, audit again. */
  public synchronized boolean isAtRest() {
    return workload.isAtRest(history(), requireNonNull(audit));
  }

  /** Whether a call of {@code when} still waits for what the audit found. */
  public boolean hasOverdueWaits() {
    return !overdueWaits().isEmpty();
  }

  private synchronized List<Wait> overdueWaits() {
    Map<Integer, List<Long>> stored = requireNonNull(audit).values();
    return waiting.stream().filter(wait -> wait.isOverdue(stored)).toList();
  }

  /** Cancels the calls of {@code when}. One that is overdue by now counts as lost. */
  public synchronized void endWaits() {
    lost = overdueWaits();
    waiting.forEach(Wait::cancel);
  }

  /** The keys that the audit found. */
  public synchronized List<Key> storedKeys() {
    return requireNonNull(audit).values().keySet().stream().map(keys::key).toList();
  }

  /** The calls so far. One that has not returned is unknown, or left out if it is a wait. */
  public synchronized List<RecordedTransaction> history() {
    return Stream.concat(
            waits.stream().flatMap(wait -> Stream.ofNullable(wait.fired())),
            calls.values().stream().map(Running::call))
        .sorted(Comparator.comparingLong(RecordedTransaction::id))
        .toList();
  }

  private synchronized List<Running> running() {
    return List.copyOf(calls.values());
  }

  /** After an audit that worked: throws a {@link Violation} if the history is impossible. */
  public synchronized void check() {
    workload.check(history(), requireNonNull(audit));
    waits.forEach(Wait::check);
    if (!lost.isEmpty()) {
      throw new Violation(lost.get(0) + " never fired, although its condition holds for good");
    }
  }

  private synchronized void abandoned(List<Operation> steps) {
    workload.abandoned(steps);
  }

  private synchronized void ended(RecordedTransaction call) {
    if (!call.outcome().isValidated()) {
      abandoned(call.steps());
    }
    workload.learn(call);
    onEnd.accept(call);
  }

  /** One call. It belongs to the thread that runs it, until that has ended. */
  private final class Running {
    private final int id;
    private final Plan plan;
    private final long start = clock.getAsLong();
    private RecordingBody attempt;
    private @Nullable RecordedTransaction result;
    private @Nullable String unsettledCommit;

    Running(int id, Plan plan) {
      this.id = id;
      this.plan = plan;
      this.attempt = new RecordingBody(keys, workload.holdsLists(), plan.steps());
    }

    CompletableFuture<RecordedTransaction> run(WorkloadClient connection) {
      return perform(connection)
          .handle(
              (unused, failure) ->
                  failure == null
                      ? end(Outcome.COMMITTED, attempt.committedSteps(), null)
                      : failed(WorkloadClient.cause(failure)));
    }

    private CompletableFuture<?> perform(WorkloadClient connection) {
      if (plan.snapshot()) {
        return connection.snapshot(
            keys.onlyGroup(), tx -> attempt.perform(step -> attempt.observe(tx, step)));
      }
      return plan.steps().get(0).action() == OperationKind.GET_ALONE
          ? attempt.perform(step -> attempt.getAlone(connection, step))
          : connection.run(this::attemptAnew);
    }

    private CompletableFuture<?> attemptAnew(WorkloadClient.Operations tx) {
      abandoned(attempt.steps(-1));
      attempt = new RecordingBody(keys, workload.holdsLists(), plan.steps());
      return attempt
          .perform(step -> attempt.operate(tx, step))
          .thenRun(() -> attempt.firstWritten().ifPresent(key -> tx.wrote(id, key)));
    }

    private RecordedTransaction failed(Throwable failure) {
      String error = failure.getMessage();
      int last = plan.steps().size() - 1;
      if (failure instanceof RequirementFailedException requirement) {
        return end(Outcome.REFUSED, attempt.steps(Integer.parseInt(requirement.label())), error);
      } else if (failure instanceof EvaluationException
          && plan.steps().get(last).action() == OperationKind.DIVIDE) {
        return end(Outcome.REFUSED, attempt.steps(last), error);
      } else if (failure instanceof RecordingBody.GaveUp) {
        return end(Outcome.REFUSED, attempt.steps(-1), error);
      } else if (failure instanceof UnavailableException) {
        return end(Outcome.FAILED, attempt.steps(-1), error);
      } else if (failure instanceof OutcomeUnknownException unknown) {
        unsettledCommit = unknown.id();
        return end(Outcome.UNKNOWN, attempt.steps(ALL), error);
      }
      throw new Violation(call() + " ended with " + failure, failure);
    }

    CompletableFuture<?> settle(WorkloadClient connection) {
      if (unsettledCommit == null) {
        return completedFuture(true);
      }
      return connection
          .committed(unsettledCommit)
          .thenAccept(
              committed -> {
                unsettledCommit = null;
                settledCalls.incrementAndGet();
                end(committed ? Outcome.COMMITTED : Outcome.FAILED, call().steps(), call().error());
              })
          .exceptionally(this::stayUnknown);
    }

    private @Nullable Void stayUnknown(Throwable failure) {
      Throwable cause = WorkloadClient.cause(failure);
      if (cause instanceof UnavailableException || cause instanceof OutcomeUnknownException) {
        return null;
      }
      throw new Violation("settling " + call() + " ended with " + cause, cause);
    }

    private RecordedTransaction end(
        Outcome outcome, List<Operation> steps, @Nullable String error) {
      RecordedTransaction call =
          new RecordedTransaction(
              id, plan.snapshot(), start, clock.getAsLong(), outcome, steps, error);
      result = call;
      ended(call);
      return call;
    }

    RecordedTransaction call() {
      return result != null
          ? result
          : new RecordedTransaction(
              id, plan.snapshot(), start, start, Outcome.UNKNOWN, attempt.steps(ALL), null);
    }
  }
}
