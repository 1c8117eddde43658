package io.lsd.verify.live;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.verify.history.HistoryFile;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.Violation;
import io.lsd.verify.members.Fault;
import io.lsd.verify.members.MemberCluster;
import io.lsd.verify.workload.Keys;
import io.lsd.verify.workload.Trial;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs rounds of the workloads against a cluster, and checks each. */
public final class Verifier {
  /**
   * What was run on one cluster with no violation.
   *
   * @param faults how many of each kind there were
   * @param outcomes how many calls ended each way, once the unknown ones had been settled
   * @param settled how many were unknown at first
   * @param convoyCommits how many of the commits rode in convoys
   */
  public record Summary(
      String engine, String faults, Map<Outcome, Long> outcomes, long settled, long convoyCommits) {
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%s: no violation in %,d committed, %,d refused, %,d failed and %,d unknown"
              + " transactions (%,d settled later); %,d commits rode in convoys; %s",
          engine,
          outcomes.getOrDefault(Outcome.COMMITTED, 0L),
          outcomes.getOrDefault(Outcome.REFUSED, 0L),
          outcomes.getOrDefault(Outcome.FAILED, 0L),
          outcomes.getOrDefault(Outcome.UNKNOWN, 0L),
          settled,
          convoyCommits,
          faults);
    }
  }

  private static final long LONGEST_ROUND_MILLIS = 2000;

  /** Shorter than a restart, so that some commits end with an unknown outcome. */
  private static final Duration HASTY = Duration.ofMillis(500);

  private final int clients;
  private final Random random;
  private final @Nullable HistoryFile file;
  private final Consumer<String> progress;
  private final Iterator<Fault> faults;
  private final long originNanos = System.nanoTime();
  private final Map<Outcome, Long> outcomes = new EnumMap<>(Outcome.class);
  private long settled;
  private long convoyCommits;
  private int rounds;
  private boolean basic;

  /** The seed picks the transactions and the faults, but real timing never repeats. */
  public Verifier(
      int clients,
      long seed,
      List<Fault> kinds,
      @Nullable HistoryFile file,
      Consumer<String> progress) {
    this.clients = clients;
    this.random = new Random(seed);
    this.faults = Fault.deal(kinds, new Random(random.nextLong()));
    this.file = file;
    this.progress = progress;
  }

  /** Verifies a cluster that others may be using, on keys that it removes again. */
  public Summary verify(Database database, Duration duration) {
    basic = lacksRangeDeletes(database);
    if (basic) {
      progress.accept(
          "a server is of release 0.1, so expiries, deleteRange, get and when are left out");
    }
    runCalmly(List.of(database), System.nanoTime() + duration.toNanos());
    return summarize(database, "0 kills, 0 pauses");
  }

  /** Expiries, get and when came with them. The range is empty, and reaches every partition. */
  private static boolean lacksRangeDeletes(Database database) {
    KeyRange unused = KeyRange.prefix(Key.of(Keys.PREFIX, UUID.randomUUID().toString()));
    try {
      database.execute(tx -> tx.deleteRange(unused));
      return false;
    } catch (LsdException e) {
      if (e.getCause() instanceof UnsupportedOperationException) {
        return true;
      }
      throw e;
    }
  }

  /**
   * Verifies servers of its own until it has caused so many kills, or faults of any kind if they
   * are replicated, and the time has passed.
   */
  public Summary verify(ServerSpec cluster, Duration deadline, int kills, Duration duration) {
    // These servers live for seconds, so a quick start is worth more than the best compiler.
    ServerSpec spec =
        cluster.withJvmFlags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData");
    if (spec.isReplicated()) {
      return verifyMembers(spec, deadline, kills, duration);
    }
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database patient = connect(servers, deadline);
        Database hasty = connectHastily(servers)) {
      Killer killer = new Killer(servers, spec.partitions(), kills, random);
      return run(List.of(patient, hasty), killer, kills, "kills", duration);
    }
  }

  private Summary verifyMembers(ServerSpec spec, Duration deadline, int quota, Duration duration) {
    try (MemberCluster cluster = new MemberCluster(spec)) {
      if (!cluster.canFillDisks()) {
        progress.accept("no disk is filled, because that needs Linux's prlimit");
      }
      Database witness = cluster.connect(Limits.DEFAULT_DEADLINE);
      List<Database> databases = new ArrayList<>(List.of(witness));
      try {
        databases.add(cluster.connect(HASTY));
        for (int member : cluster.members()) {
          databases.add(cluster.connectBeside(member, member % 2 == 0 ? HASTY : deadline));
        }
        Saboteur saboteur = new Saboteur(cluster, witness, faults, quota, random);
        Summary summary = run(databases, saboteur, quota, "faults", duration);
        cluster.awaitHealthy();
        return summary;
      } catch (Violation | LsdException failure) {
        throw new Violation(
            failure.getMessage()
                + "\nthe faults and the members' logs are in "
                + cluster.saveLogs(),
            failure);
      } finally {
        databases.forEach(Database::close);
      }
    }
  }

  /** The first client audits each round. */
  private Summary run(
      List<Database> databases, Disturber disturber, int quota, String unit, Duration duration) {
    Database patient = databases.get(0);
    long endNanos = System.nanoTime() + duration.toNanos();
    while (disturber.done() < quota) {
      runRound(databases, disturber::disturb);
      progress.accept(patient.engine() + ": " + disturber.done() + " of " + quota + " " + unit);
    }
    if (quota == 0 || System.nanoTime() - endNanos < 0) {
      runCalmly(databases, endNanos);
    }
    return summarize(patient, disturber.tally());
  }

  private static Database connect(ServerProcesses servers, Duration deadline) {
    return Lsd.connect(servers.addresses(), ClientOptions.defaults().withDeadline(deadline));
  }

  /** A server that has only just started may need longer than the deadline for its first answer. */
  private static Database connectHastily(ServerProcesses servers) {
    for (Duration deadline = HASTY; ; deadline = deadline.multipliedBy(2)) {
      try {
        return connect(servers, deadline);
      } catch (UnavailableException e) {
        if (deadline.compareTo(Limits.DEFAULT_DEADLINE) > 0) {
          throw e;
        }
      }
    }
  }

  private void runCalmly(List<Database> databases, long endNanos) {
    do {
      long millis = Math.min(LONGEST_ROUND_MILLIS, (endNanos - System.nanoTime()) / 1_000_000);
      runRound(
          databases,
          round -> {
            round.awaitCommits(clients);
            sleep(millis);
          });
    } while (System.nanoTime() - endNanos < 0);
  }

  private void runRound(List<Database> databases, Consumer<Round> meanwhile) {
    Database patient = databases.get(0);
    Round round = new Round(random, basic, () -> System.nanoTime() - originNanos);
    rounds++;
    long convoyCommitsBefore = convoyCommits(databases);
    try {
      round.runDuring(databases, clients, () -> meanwhile.accept(round));
      convoyCommits += convoyCommits(databases) - convoyCommitsBefore;
      round.audit(patient);
    } finally {
      for (Trial trial : round.trials()) {
        if (file != null) {
          file.write(patient.engine(), rounds, trial.name(), trial.history());
        }
      }
    }
    round.cleanUp(patient);
    round.trials().forEach(trial -> check(patient.engine(), trial));
  }

  private static long convoyCommits(List<Database> databases) {
    return databases.stream().mapToLong(database -> database.statistics().convoyCommits()).sum();
  }

  private void check(String engine, Trial trial) {
    try {
      trial.check();
    } catch (Violation violation) {
      String place = engine + ", round " + rounds + ", workload " + trial.name();
      throw new Violation(place + ": " + violation.getMessage(), violation);
    }
    trial.history().forEach(call -> outcomes.merge(call.outcome(), 1L, Long::sum));
    settled += trial.settledCalls();
  }

  private Summary summarize(Database database, String tally) {
    Summary summary =
        new Summary(database.engine(), tally, Map.copyOf(outcomes), settled, convoyCommits);
    outcomes.clear();
    settled = 0;
    convoyCommits = 0;
    return summary;
  }

  static void sleep(long millis) {
    try {
      TimeUnit.MILLISECONDS.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
