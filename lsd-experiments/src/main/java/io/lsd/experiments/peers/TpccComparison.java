package io.lsd.experiments.peers;

import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Contest;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.LsdServers;
import io.lsd.experiments.Median;
import io.lsd.experiments.RatioTable;
import io.lsd.tools.progress.Progress;
import io.lsd.tpcc.Dataset;
import io.lsd.tpcc.PostgresTpcc;
import io.lsd.tpcc.Tpcc;
import io.lsd.tpcc.TpccLoader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntUnaryOperator;

/**
 * Sets TPC-C in the tuned style against PostgreSQL's stored functions.
 *
 * @param postgresClients the counts among which PostgreSQL's best is looked for
 * @param warmup how long LSD works before it is measured
 */
public record TpccComparison(
    ServerSpec spec, Dataset dataset, int clients, List<Integer> postgresClients, Duration warmup) {
  /** Only its client has a JIT compiler, and its data is in memory since the load. */
  private static final int POSTGRES_WARMUPS = 10;

  /** Prints the versions at once, and the table at the end. Fails if either is inconsistent. */
  public void run(Contest contest, RatioTable table, PrintWriter out) {
    PrintWriter log = contest.log();
    Path programs =
        Programs.postgresFolder()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "PostgreSQL is not installed: apt install postgresql"));
    int most = Collections.max(postgresClients);
    int all = postgresClients.stream().mapToInt(Integer::intValue).sum();
    try (Postgres postgres =
            new Postgres(programs, all, spec.replicas(), IntUnaryOperator.identity());
        LsdServers lsd = new LsdServers(spec)) {
      out.println(lsd.describe() + ", " + postgres.describe() + "; " + dataset);
      out.flush();
      log.println("loading PostgreSQL");
      PostgresTpcc theirs = new PostgresTpcc(postgres::connect, dataset);
      // The queue of new orders leaves dead rows in the way of every Delivery.
      postgres.execute("ALTER SYSTEM SET autovacuum_naptime = '5s'");
      postgres.execute("SELECT pg_reload_conf()");
      theirs.load();
      new TpccLoader(lsd.database(), dataset).load(contest.seed(), false, Progress.on(log));
      Tpcc tpcc = Tpcc.open(lsd.database());
      Entrant ours =
          new Entrant(
              "tuned, " + clients + " clients",
              () -> tpcc.workload(Style.TUNED),
              clients,
              false,
              lsd.processes());
      log.println("warming up");
      ours.warmUp(warmup);
      entrant(theirs, most, postgres.processes()).warmUp(warmup.dividedBy(POSTGRES_WARMUPS));
      int best = bestCount(theirs, contest, out);
      table.measure(ours, List.of(entrant(theirs, best, postgres.processes())));
      consistent("LSD", tpcc.check(Progress.on(log)));
      consistent("PostgreSQL", theirs.check());
      out.print(table);
      lsd.elections().ifPresent(log::println);
      out.println("\nBoth meet the consistency conditions. PostgreSQL runs at READ COMMITTED.");
    }
  }

  private int bestCount(PostgresTpcc tpcc, Contest contest, PrintWriter out) {
    if (postgresClients.size() == 1) {
      return postgresClients.get(0);
    }
    // The counts share the server, and so one account of what was acknowledged.
    var workload = tpcc.workload();
    List<Entrant> counts =
        postgresClients.stream()
            .map(count -> new Entrant("PostgreSQL", () -> workload, count, false, List.of()))
            .toList();
    Contest brief =
        new Contest(contest.rounds(), contest.window().dividedBy(4), contest.seed(), contest.log());
    List<Double> rates =
        brief.inTurns(counts).stream().map(each -> Median.of(each, Double::doubleValue)).toList();
    StringJoiner line = new StringJoiner("; ", "PostgreSQL's commits/s by clients, in turns: ", "");
    for (int at = 0; at < rates.size(); at++) {
      line.add(postgresClients.get(at) + ": " + TextTable.number(rates.get(at), 0));
    }
    out.println(line);
    return postgresClients.get(rates.indexOf(Collections.max(rates)));
  }

  private static Entrant entrant(PostgresTpcc tpcc, int count, List<ProcessHandle> servers) {
    return new Entrant("PostgreSQL, " + count + " clients", tpcc::workload, count, false, servers);
  }

  private static void consistent(String store, List<String> problems) {
    if (!problems.isEmpty()) {
      throw new IllegalStateException(store + " is inconsistent: " + String.join("; ", problems));
    }
  }
}
