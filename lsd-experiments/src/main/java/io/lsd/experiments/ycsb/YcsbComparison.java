package io.lsd.experiments.ycsb;

import io.lsd.bench.ServerSpec;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.LsdServers;
import io.lsd.experiments.RatioTable;
import io.lsd.experiments.peers.Redis;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;

/**
 * Sets LSD against Redis with both its clients. Each of those has a server of its own, so that all
 * three take turns at once.
 *
 * @param warmup how long LSD runs the first workload before it is measured
 */
public record YcsbComparison(
    ServerSpec spec, List<Mix> mixes, int rows, int threads, Duration warmup) {
  /** A warm server needs this much less for another workload, and so do Redis's clients. */
  private static final int SHORT_WARMUPS = 5;

  /** Prints the versions at once, and the table at the end. */
  public void run(RatioTable table, PrintWriter out, PrintWriter log) {
    // With two shared connections, Redis works on one batch while the next one gathers.
    try (Redis shared = Redis.alone();
        Redis pooled = Redis.alone();
        var even = shared.share();
        var odd = shared.share();
        LsdServers lsd = new LsdServers(spec)) {
      out.printf(
          "%s, %s; YCSB 0.17.0, %s rows, %s threads%n",
          lsd.describe(), shared.describe(), rows, threads);
      out.flush();
      Rows lsdRows = new LsdRows(lsd.database());
      YcsbTable ours = new YcsbTable(index -> lsdRows);
      YcsbTable onShared = new YcsbTable(index -> RedisRows.sharing(index % 2 == 0 ? even : odd));
      YcsbTable onPooled = new YcsbTable(index -> RedisRows.pooled(pooled));
      log.println("loading");
      List.of(ours, onShared, onPooled).forEach(each -> each.load(rows));
      Duration brief = warmup.dividedBy(SHORT_WARMUPS);
      for (Mix mix : mixes) {
        Entrant entrant = entrant("YCSB " + mix, ours, mix, lsd.processes());
        List<Entrant> rivals =
            List.of(
                entrant("Redis, shared connections", onShared, mix, shared.processes()),
                entrant("Redis, a connection each", onPooled, mix, pooled.processes()));
        log.println("warming up " + entrant);
        entrant.warmUp(mix == mixes.get(0) ? warmup : brief);
        rivals.forEach(rival -> rival.warmUp(brief.dividedBy(2)));
        table.measure(entrant, rivals);
      }
      out.print(table);
    }
  }

  private Entrant entrant(String name, YcsbTable table, Mix mix, List<ProcessHandle> servers) {
    return new Entrant(name, () -> table.workload(mix), threads, false, servers);
  }
}
