package io.lsd.experiments.scenarios;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;

/** Stops a leader that many times with SIGKILL, and as often with SIGTERM, and restarts it. */
public record LeaderDeaths(int count) implements Scenario {
  private record Death(Duration pause, Duration longestCall, long errors) {}

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    Map<String, IntConsumer> signals =
        new TreeMap<>(Map.of("SIGKILL", servers::kill, "SIGTERM", servers::terminate));
    TextTable table =
        new TextTable(1, "", "leaders", "median pause", "longest pause", "longest call", "errors");
    signals.forEach(
        (signal, stop) -> {
          List<Death> deaths = new ArrayList<>();
          for (int number = 0; number < count; number++) {
            int leader =
                ScenarioRunner.awaitSettled(servers)
                    .leaders()
                    .get(number % servers.spec().partitions());
            Death death = measure(traffic, () -> stop.accept(leader));
            deaths.add(death);
            log.printf(
                "%s %s of %s, to member %s: pause %s, longest call %s%n",
                signal,
                number + 1,
                count,
                leader,
                ScenarioRunner.seconds(death.pause()),
                ScenarioRunner.seconds(death.longestCall()));
            servers.restart(leader);
          }
          addRow(table, signal, deaths);
        });
    servers.awaitHealthy(ScenarioRunner.LONGEST_RECOVERY);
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

  private void addRow(TextTable table, String signal, List<Death> deaths) {
    List<Duration> pauses = deaths.stream().map(Death::pause).sorted().toList();
    table.row(
        signal,
        TextTable.count(count),
        ScenarioRunner.seconds(
            pauses.get((count - 1) / 2).plus(pauses.get(count / 2)).dividedBy(2)),
        ScenarioRunner.seconds(pauses.get(count - 1)),
        ScenarioRunner.seconds(Collections.max(deaths.stream().map(Death::longestCall).toList())),
        TextTable.count(deaths.stream().mapToLong(Death::errors).sum()));
  }
}
