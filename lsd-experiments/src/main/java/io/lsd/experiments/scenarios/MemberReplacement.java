package io.lsd.experiments.scenarios;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Fills the cluster to each size in turn, and there wipes a member and starts it with {@code
 * --join}.
 *
 * @param sizes numbers of keys, rising
 * @param baseline for how long the load is measured before each wipe
 * @param isHealthy asks the members at these addresses; starting a process for that would take
 *     processor time from them
 */
public record MemberReplacement(List<Integer> sizes, Duration baseline, Predicate<String> isHealthy)
    implements Scenario {
  private static final Duration POLL = Duration.ofMillis(100);

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    TextTable table =
        new TextTable(
            0,
            "keys",
            "directory MiB",
            "healthy after",
            "against the first",
            "commits/s before",
            "meanwhile",
            "kept",
            "longest pause");
    List<Duration> times = new ArrayList<>();
    FillerKeys filling = new FillerKeys(servers);
    for (int size : sizes) {
      filling.growTo(size, log);
      int victim =
          (ScenarioRunner.awaitSettled(servers).leaders().get(0) + 1) % servers.spec().servers();
      long bytes = ResourceUse.bytes(servers.directory(victim).toFile(), name -> true);
      TimedPhase before = TimedPhase.of(traffic, () -> traffic.letRun(baseline));
      log.println("replacing member " + victim);
      traffic.resetLongest();
      TimedPhase during = TimedPhase.of(traffic, () -> replace(servers, victim, traffic));
      times.add(during.time());
      table.row(
          TextTable.count(size),
          TextTable.number(bytes / 1048576.0, 1),
          ScenarioRunner.seconds(during.time()),
          TextTable.number((double) during.time().toNanos() / times.get(0).toNanos(), 1) + "x",
          TextTable.number(before.rate(), 0),
          TextTable.number(during.rate(), 0),
          TextTable.number(100 * during.rate() / before.rate(), 0) + "%",
          ScenarioRunner.seconds(traffic.longestPause()));
      log.println("healthy after " + ScenarioRunner.seconds(during.time()));
    }
    out.println(table);
  }

  private void replace(ServerProcesses servers, int victim, Traffic traffic) {
    Duration end = traffic.elapsed().plus(ScenarioRunner.LONGEST_RECOVERY);
    servers.wipe(victim);
    servers.restart(victim);
    while (!isHealthy.test(servers.addresses())) {
      servers.checkAlive();
      if (traffic.elapsed().compareTo(end) > 0) {
        throw servers
            .process(victim)
            .failure(
                "has not caught up in " + ScenarioRunner.LONGEST_RECOVERY.toMinutes() + " minutes");
      }
      traffic.letRun(POLL);
    }
  }
}
