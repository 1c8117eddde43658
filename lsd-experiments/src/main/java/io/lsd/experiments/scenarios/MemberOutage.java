package io.lsd.experiments.scenarios;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Kills a leader, watches the other members for that long, and then times its catching up. */
public final class MemberOutage implements Scenario {
  private static final int SAMPLES = 20;

  private final Duration length;
  private Path collectorLogs = Path.of("");

  public MemberOutage(Duration length) {
    this.length = length;
  }

  @Override
  public ServerSpec prepare(ServerSpec servers, Path folder) {
    collectorLogs = folder;
    return servers.withJvmFlags(ResourceUse.jvmFlag(folder));
  }

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    int victim = ScenarioRunner.awaitSettled(servers).leaders().get(0);
    servers.kill(victim);
    log.println("member " + victim + " is down");
    TextTable table =
        new TextTable(
            1,
            "down for",
            "commits/s",
            "heap MiB",
            "resident MiB",
            "Raft logs MiB",
            "directory MiB");
    Duration start = traffic.elapsed();
    for (int sample = 1; sample <= SAMPLES; sample++) {
      Duration from = traffic.elapsed();
      long orders = traffic.orders();
      traffic.letRun(length.dividedBy(SAMPLES));
      Duration now = traffic.elapsed();
      List<String> cells =
          new ArrayList<>(
              List.of(
                  ScenarioRunner.seconds(now.minus(start)),
                  ScenarioRunner.rate(traffic.orders() - orders, now.minus(from))));
      cells.addAll(largest(servers, victim).mebibytes());
      table.row(cells.toArray(String[]::new));
      log.println(String.join("  ", cells));
    }
    out.println(
        "The largest of each among the members that are up; the heap is after a collection.");
    out.println(table);
    out.flush();
    catchUp(servers, victim, traffic, out);
  }

  private ResourceUse largest(ServerProcesses servers, int victim) {
    return IntStream.range(0, servers.spec().servers())
        .filter(member -> member != victim)
        .mapToObj(
            member ->
                ResourceUse.of(servers.process(member), servers.directory(member), collectorLogs))
        .reduce(ResourceUse::max)
        .orElseThrow();
  }

  private static void catchUp(
      ServerProcesses servers, int victim, Traffic traffic, PrintWriter out) {
    traffic.resetLongest();
    Duration start = traffic.elapsed();
    long orders = traffic.orders();
    servers.restart(victim);
    servers.awaitHealthy(ScenarioRunner.LONGEST_RECOVERY);
    Duration took = traffic.elapsed().minus(start);
    out.printf(
        "Caught up within %s of its restart, at %s commits/s. Longest pause %s.%n",
        ScenarioRunner.seconds(took),
        ScenarioRunner.rate(traffic.orders() - orders, took),
        ScenarioRunner.seconds(traffic.longestPause()));
  }
}
