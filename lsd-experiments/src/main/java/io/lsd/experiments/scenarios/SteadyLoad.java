package io.lsd.experiments.scenarios;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;

/** Does nothing to the members for that long, so any election is a needless one. */
public record SteadyLoad(Duration length) implements Scenario {
  private static final int PROGRESS_LINES = 20;

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    List<Long> before = ScenarioRunner.awaitSettled(servers).terms();
    traffic.resetLongest();
    Duration start = traffic.elapsed();
    long orders = traffic.orders();
    for (int line = 0; line < PROGRESS_LINES; line++) {
      traffic.letRun(length.dividedBy(PROGRESS_LINES));
      log.printf(
          "%s: %s commits, longest pause %s%n",
          ScenarioRunner.seconds(traffic.elapsed().minus(start)),
          TextTable.count(traffic.orders() - orders),
          ScenarioRunner.seconds(traffic.longestPause()));
    }
    Duration took = traffic.elapsed().minus(start);
    out.printf(
        "%s commits/s for %s. Longest pause %s, longest call %s.%n",
        ScenarioRunner.rate(traffic.orders() - orders, took),
        ScenarioRunner.seconds(took),
        ScenarioRunner.seconds(traffic.longestPause()),
        ScenarioRunner.seconds(traffic.longestCall()));
    List<Long> after = servers.awaitHealthy(ScenarioRunner.LONGEST_RECOVERY).terms();
    out.printf(
        "Elections: %s. The terms were %s, and are %s.%n", sum(after) - sum(before), before, after);
  }

  private static long sum(List<Long> terms) {
    return terms.stream().mapToLong(Long::longValue).sum();
  }
}
