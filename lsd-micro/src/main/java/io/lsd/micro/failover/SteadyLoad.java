package io.lsd.micro.failover;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.Table;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;

/** Does nothing to the members for that long, so any election is a needless one. */
public record SteadyLoad(Duration length) implements Experiment {
  private static final int PROGRESS_LINES = 20;

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    List<Long> before = Failover.awaitSettled(servers).terms();
    traffic.resetLongest();
    Duration start = traffic.elapsed();
    long orders = traffic.orders();
    for (int line = 0; line < PROGRESS_LINES; line++) {
      traffic.letRun(length.dividedBy(PROGRESS_LINES));
      log.printf(
          "%s: %s commits, longest pause %s%n",
          Failover.seconds(traffic.elapsed().minus(start)),
          Table.count(traffic.orders() - orders),
          Failover.seconds(traffic.longestPause()));
    }
    Duration took = traffic.elapsed().minus(start);
    out.printf(
        "%s commits/s for %s. Longest pause %s, longest call %s.%n",
        Failover.rate(traffic.orders() - orders, took),
        Failover.seconds(took),
        Failover.seconds(traffic.longestPause()),
        Failover.seconds(traffic.longestCall()));
    List<Long> after = servers.awaitHealthy(Failover.LONGEST_RECOVERY).terms();
    out.printf(
        "Elections: %s. The terms were %s, and are %s.%n", sum(after) - sum(before), before, after);
  }

  private static long sum(List<Long> terms) {
    return terms.stream().mapToLong(Long::longValue).sum();
  }
}
