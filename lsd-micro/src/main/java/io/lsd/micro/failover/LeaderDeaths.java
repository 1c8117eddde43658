package io.lsd.micro.failover;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.Table;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;

/** Stops a leader that many times with SIGKILL, and as often with SIGTERM, and restarts it. */
public record LeaderDeaths(int count) implements Experiment {
  private record Death(Duration pause, Duration longestCall, long errors) {}

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    Map<String, IntConsumer> signals =
        new TreeMap<>(Map.of("SIGKILL", servers::kill, "SIGTERM", servers::terminate));
    Table table =
        new Table(1, "", "leaders", "median pause", "longest pause", "longest call", "errors");
    signals.forEach(
        (signal, stop) -> {
          List<Death> deaths = new ArrayList<>();
          for (int number = 0; number < count; number++) {
            int leader =
                Failover.awaitSettled(servers).leaders().get(number % servers.spec().partitions());
            Death death = measure(traffic, () -> stop.accept(leader));
            deaths.add(death);
            log.printf(
                "%s %s of %s, to member %s: pause %s, longest call %s%n",
                signal,
                number + 1,
                count,
                leader,
                Failover.seconds(death.pause()),
                Failover.seconds(death.longestCall()));
            servers.restart(leader);
          }
          addRow(table, signal, deaths);
        });
    servers.awaitHealthy(Failover.LONGEST_RECOVERY);
    out.println(table);
  }

  /** From the signal until the process is gone, and every buyer has had an answer without it. */
  private static Death measure(Traffic traffic, Runnable stop) {
    long errors = traffic.errors();
    traffic.resetLongest();
    stop.run();
    traffic.awaitAnswers();
    return new Death(traffic.longestPause(), traffic.longestCall(), traffic.errors() - errors);
  }

  private void addRow(Table table, String signal, List<Death> deaths) {
    List<Duration> pauses = deaths.stream().map(Death::pause).sorted().toList();
    table.row(
        signal,
        Table.count(count),
        Failover.seconds(pauses.get((count - 1) / 2).plus(pauses.get(count / 2)).dividedBy(2)),
        Failover.seconds(pauses.get(count - 1)),
        Failover.seconds(Collections.max(deaths.stream().map(Death::longestCall).toList())),
        Table.count(deaths.stream().mapToLong(Death::errors).sum()));
  }
}
