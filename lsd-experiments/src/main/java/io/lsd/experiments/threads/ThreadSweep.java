package io.lsd.experiments.threads;

import io.lsd.api.Database;
import io.lsd.bench.Figures;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
import io.lsd.bench.Transactor;
import io.lsd.experiments.Contest;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.Median;
import io.lsd.experiments.Ratio;
import io.lsd.micro.CounterBenchmark;
import io.lsd.micro.CounterChange;
import io.lsd.micro.KeySpace;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Runs hotkey with each number of threads in turns, and sets each against the fastest.
 *
 * @param threads the numbers to try
 * @param warmup how long the fewest of them run before the first round
 * @param window how long each works in a round, and in the run alone that gives its latencies
 */
public record ThreadSweep(List<Integer> threads, int rounds, Duration warmup, Duration window) {
  /** Returns the table. Fails if the counter is wrong after a run. */
  public String run(Database database, PrintWriter log) {
    List<Entrant> entrants = threads.stream().map(count -> entrant(database, count)).toList();
    log.println("warming up");
    entrant(database, Collections.min(threads)).warmUp(warmup);
    log.println("taking turns");
    List<List<Double>> rates = new Contest(rounds, window, 1, log).inTurns(entrants);
    List<Double> peak =
        Collections.max(
            rates, Comparator.comparingDouble(rate -> Median.of(rate, Double::doubleValue)));
    TextTable table = new TextTable(0, "threads", "commits/s", "of the peak", "p50 ms", "p99 ms");
    for (int index = 0; index < entrants.size(); index++) {
      log.println("running " + entrants.get(index) + " alone");
      Figures alone = entrants.get(index).alone(window.dividedBy(2), window, 1);
      Ratio ratio = new Ratio(rates.get(index), peak);
      table.row(
          TextTable.count(threads.get(index)),
          ratio.ourRate(),
          ratio.text(),
          TextTable.number(alone.p50Millis(), 2),
          TextTable.number(alone.p99Millis(), 2));
    }
    return table.toString();
  }

  /** All share the server, so it is never frozen. */
  private static Entrant entrant(Database database, int count) {
    Transactor transactor = new Transactor(database, Style.TUNED);
    return new Entrant(
        count + " threads",
        () ->
            new CounterBenchmark(
                transactor, KeySpace.fresh(), new CounterChange.Increment(), 100, false),
        count,
        false,
        List.of());
  }
}
