package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;

import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.Shop;
import io.lsd.verify.workload.Trial;
import io.lsd.verify.workload.WorkloadClient;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One seeded run. Clients run a workload under faults. Then the faults stop: every transaction must
 * end, new ones must succeed, the partitions must let go of everything, and the history must pass.
 */
public final class Simulation {
  private static final long PATIENT_MILLIS = 30_000;

  /**
   * After the faults, a prepare may still come 15 s late, and then holds its locks for 8 s. The
   * server's clock may run at half the speed of the client's.
   */
  private static final long CALM_DEADLINE_MILLIS = 40_000;

  private static final long LONGEST_WAIT_MICROS = 120 * SECOND;
  private static final int CALM_TRANSACTIONS = 3;

  /** More than a hold lasts, however often its server's clock was set back. */
  private static final long HOLDS_OVER_MILLIS = 600_000;

  /** For holds that are due to expire, and for a wait to fire. A wait asks anew only after 20 s. */
  private static final long PROMPT_MICROS = 6 * SECOND;

  private final World world;
  private final Random random;
  private final Coverage coverage;
  private final Faults faults;
  private final Trial trial;
  private final long deadlineMillis;
  private final long thinkMicros;
  private final long restMicros;
  private final boolean isShop;
  private final boolean isRush;
  private final List<SimulatedClient> clients = new ArrayList<>();
  private final List<CompletableFuture<?>> work = new ArrayList<>();
  private final Set<Long> unknown = new HashSet<>();
  private final ReadingClient onlooker;

  /** Null if the run has no history. */
  private final @Nullable Chronicle chronicle;

  private int transactionsLeft;
  private long instants;

  /**
   * Runs the seed, or throws a {@link Violation} that says how to replay it.
   *
   * @param trace gets a line for each message, fault and transaction
   * @return a hash of the time and order of all events, which is the same whenever the seed runs
   */
  public static long run(long seed, Coverage coverage, @Nullable Consumer<String> trace) {
    try {
      return new Simulation(seed, coverage, trace).run();
    } catch (RuntimeException | AssertionError failure) {
      Throwable cause = WorkloadClient.cause(failure);
      String evidence = cause instanceof Violation ? cause.getMessage() : cause.toString();
      throw new Violation(
          "seed " + seed + ": " + evidence + "\nreplay: lsd simulate --seed " + seed + " --trace",
          cause);
    }
  }

  private Simulation(long seed, Coverage coverage, @Nullable Consumer<String> trace) {
    // The first numbers that Random gives for neighbouring seeds are alike.
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.coverage = coverage;
    coverage.startRun();
    int workload = random.nextInt(Trial.WORKLOADS);
    isRush = workload == Trial.RUSH;
    world = new World(Conditions.random(random, isRush), random, trace);
    faults = new Faults(world, coverage, this::crashClient, this::onlyReads);
    trial = new Trial(workload, false, "s" + seed, random, () -> ++instants, this::ended);
    deadlineMillis = Conditions.oneOf(random, 300, 2000, PATIENT_MILLIS);
    thinkMicros = Conditions.oneOf(random, 1000, 20_000, 200_000);
    isShop = trial.name().equals(Shop.NAME);
    // A shop must stay open for long enough that its holds expire among its checkouts.
    restMicros = isShop ? Conditions.oneOf(random, 30_000, 300_000) : 2000;
    if (isShop) {
      world
          .servers()
          .forEach(server -> server.disk().inspectWith(new EarlyExpiryCheck(world, coverage)));
    }
    onlooker = new ReadingClient(world.newClient(deadlineMillis), trial, random, this::raise);
    transactionsLeft = random.nextInt(10, isRush ? 100 : world.conditions().replicated() ? 60 : 40);
    world.timeline().trace(() -> world.conditions().toString());
    world.timeline().trace(() -> trial.name() + ", deadline " + deadlineMillis + " ms; " + faults);
    chronicle = random.nextInt(3) == 0 ? null : new Chronicle(world, trial, coverage);
  }

  private long run() {
    world.wire().setWeather(faults);
    for (int i = random.nextInt(2, 5); i > 0; i--) {
      startClient();
    }
    look();
    world.await("the transactions to start", () -> transactionsLeft == 0, 20 * LONGEST_WAIT_MICROS);
    world.timeline().runUntil(this::workHasEnded, 2 * SECOND);
    faults.stop();
    SimulatedClient patient = world.newClient(CALM_DEADLINE_MILLIS);
    world.await("the faults to end", faults::isHealed, LONGEST_WAIT_MICROS);
    world.await("the transactions to end", this::workHasEnded, LONGEST_WAIT_MICROS);

    world.await("unknown outcomes to settle", trial.settle(patient), LONGEST_WAIT_MICROS);
    if (chronicle != null) {
      chronicle.calm();
    }
    runCalmly(patient);
    world.awaitIdle(LONGEST_WAIT_MICROS);
    audit(patient);
    trial.check();
    if (chronicle != null) {
      chronicle.check();
    }
    clients.add(patient);
    clients.add(onlooker.client());
    clients.forEach(this::countCommits);
    clients.forEach(client -> client.machine().kill());
    world.awaitIdle(LONGEST_WAIT_MICROS);
    world.awaitForgetting();
    return world.timeline().digest();
  }

  private void audit(SimulatedClient patient) {
    if (isShop) {
      world.servers().forEach(server -> server.machine().advanceWall(HOLDS_OVER_MILLIS));
      world.timeline().runFor(PROMPT_MICROS);
    }
    if (!world.await("the audit", trial.audit(patient), LONGEST_WAIT_MICROS)) {
      throw new Violation("with no faults, the audit failed");
    }
    world.timeline().runUntil(() -> !trial.hasOverdueWaits(), PROMPT_MICROS);
    trial.endWaits();
  }

  private void startClient() {
    boolean hearsRumours = random.nextInt(isRush ? 2 : 8) == 0;
    SimulatedClient client =
        chronicle == null
            ? world.newClient(deadlineMillis, hearsRumours)
            : chronicle.newClient(deadlineMillis, hearsRumours);
    clients.add(client);
    CompletableFuture<?>[] threads = new CompletableFuture<?>[random.nextInt(1, isRush ? 7 : 4)];
    Arrays.setAll(threads, i -> loop(client).whenComplete((ended, failure) -> raise(failure)));
    work.add(CompletableFuture.allOf(threads));
  }

  private CompletableFuture<?> loop(SimulatedClient client) {
    CompletableFuture<Boolean> turn = client.machine().sleep(random.nextLong(restMicros));
    return turn.thenCompose(
        now -> {
          if (transactionsLeft == 0) {
            return CompletableFuture.completedFuture(true);
          }
          transactionsLeft--;
          if (chronicle != null) {
            chronicle.stir();
          }
          if (random.nextInt(3) == 0) {
            trial.startWait(client, random);
          }
          return trial
              .runOne(
                  random.nextInt(4) == 0 ? client.thinking(random.nextLong(thinkMicros)) : client,
                  random)
              .thenApply(call -> noted(client, call))
              // Settling at once races with the commit, which may still be on its way.
              .thenCompose(call -> random.nextBoolean() ? trial.settle(call, client) : turn)
              .thenCompose(settled -> loop(client))
              .thenApply(ended -> true);
        });
  }

  private RecordedTransaction noted(SimulatedClient client, RecordedTransaction call) {
    if (chronicle != null) {
      chronicle.ended(client.machine(), call);
    }
    return call;
  }

  /** A future would swallow the failure, so an event of its own throws it. */
  private void raise(@Nullable Throwable failure) {
    if (failure != null) {
      world.timeline().after(0, () -> CompletableFuture.failedFuture(failure).join());
    }
  }

  private boolean workHasEnded() {
    return onlooker.isIdle()
        && IntStream.range(0, clients.size())
            .allMatch(i -> work.get(i).isDone() || !clients.get(i).machine().isAlive());
  }

  private boolean onlyReads(Machine machine) {
    return machine.equals(onlooker.client().machine());
  }

  private void look() {
    if (world.conditions().replicated() && transactionsLeft > 0) {
      onlooker.look();
    }
  }

  private void crashClient(Machine machine) {
    if (machine.isAlive()
        && clients.stream().anyMatch(client -> client.machine().equals(machine))) {
      machine.kill();
      coverage.count(Coverage.Path.CLIENT_CRASH);
      startClient();
    }
  }

  private void runCalmly(SimulatedClient patient) {
    List<CompletableFuture<RecordedTransaction>> calls =
        Stream.generate(() -> trial.runOne(patient, random)).limit(CALM_TRANSACTIONS).toList();
    for (CompletableFuture<RecordedTransaction> running : calls) {
      RecordedTransaction call =
          world.await("a transaction with no faults", running, LONGEST_WAIT_MICROS);
      if (!call.outcome().isValidated()) {
        throw new Violation("with no faults, " + call + " ended with: " + call.error());
      }
    }
  }

  private void ended(RecordedTransaction call) {
    world.timeline().trace(() -> call + (call.error() == null ? "" : ": " + call.error()));
    boolean committed = call.outcome() == Outcome.COMMITTED;
    if (committed && call.writes()) {
      look();
    }
    if (call.outcome() == Outcome.UNKNOWN) {
      unknown.add(call.id());
    } else if (unknown.remove(call.id())) {
      coverage.count(committed ? Coverage.Path.UNKNOWN_COMMITTED : Coverage.Path.UNKNOWN_FAILED);
    } else if (call.outcome().isValidated()) {
      coverage.observe(call, isShop);
    }
  }

  private void countCommits(SimulatedClient client) {
    coverage.add(Coverage.Path.TWO_PHASE, client.statistics().twoPhaseCommits());
    coverage.add(Coverage.Path.RIDER, client.statistics().convoyCommits());
    coverage.add(Coverage.Path.RESOLVE_ROUND, client.statistics().resolveRoundCommits());
  }
}
