package io.lsd.micro.failover;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.Table;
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
public record Replacement(List<Integer> sizes, Duration baseline, Predicate<String> isHealthy)
    implements Experiment {
  private static final Duration POLL = Duration.ofMillis(100);

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    Table table =
        new Table(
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
    Filling filling = new Filling(servers);
    for (int size : sizes) {
      filling.growTo(size, log);
      int victim = (Failover.awaitSettled(servers).leaders().get(0) + 1) % servers.spec().servers();
      long bytes = ResourceUse.bytes(servers.directory(victim).toFile(), name -> true);
      Stretch before = Stretch.of(traffic, () -> traffic.letRun(baseline));
      log.println("replacing member " + victim);
      traffic.resetLongest();
      Stretch during = Stretch.of(traffic, () -> replace(servers, victim, traffic));
      times.add(during.time());
      table.row(
          Table.count(size),
          Table.number(bytes / 1048576.0, 1),
          Failover.seconds(during.time()),
          Table.number((double) during.time().toNanos() / times.get(0).toNanos(), 1) + "x",
          Table.number(before.rate(), 0),
          Table.number(during.rate(), 0),
          Table.number(100 * during.rate() / before.rate(), 0) + "%",
          Failover.seconds(traffic.longestPause()));
      log.println("healthy after " + Failover.seconds(during.time()));
    }
    out.println(table);
  }

  private void replace(ServerProcesses servers, int victim, Traffic traffic) {
    Duration end = traffic.elapsed().plus(Failover.LONGEST_RECOVERY);
    servers.wipe(victim);
    servers.restart(victim);
    while (!isHealthy.test(servers.addresses())) {
      servers.checkAlive();
      if (traffic.elapsed().compareTo(end) > 0) {
        throw servers
            .process(victim)
            .failure("has not caught up in " + Failover.LONGEST_RECOVERY.toMinutes() + " minutes");
      }
      traffic.letRun(POLL);
    }
  }
}
