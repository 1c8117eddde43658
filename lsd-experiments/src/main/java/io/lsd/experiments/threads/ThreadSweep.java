package io.lsd.experiments.threads;

import io.lsd.api.Database;
import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.RunListener;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
import io.lsd.bench.Transactor;
import io.lsd.experiments.Median;
import io.lsd.micro.CounterBenchmark;
import io.lsd.micro.CounterChange;
import io.lsd.micro.KeySpace;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Runs hotkey with each number of threads in turns, and sets each against the fastest.
 *
 * @param threads the numbers to try
 * @param warmup how long the fewest of them run before the first round
 * @param window how long each run measures, after half as long for its threads to start
 */
public record ThreadSweep(List<Integer> threads, int rounds, Duration warmup, Duration window) {
  private record Runs(int threads, List<Figures> rounds) {
    double rate() {
      return Median.of(rounds, Figures::commitsPerSecond);
    }
  }

  /** Returns the table. Fails if the counter is wrong after a run. */
  public String run(Database database, PrintWriter log) {
    if (!warmup.isZero()) {
      log.println("warming up");
      measure(database, Load.threads(Collections.min(threads), Duration.ZERO, warmup, 0));
    }
    List<Runs> all = threads.stream().map(count -> new Runs(count, new ArrayList<>())).toList();
    List<Runs> turns = new ArrayList<>(all);
    for (int round = 1; round <= rounds; round++) {
      for (Runs runs : turns) {
        Figures figures =
            measure(database, Load.threads(runs.threads(), window.dividedBy(2), window, round));
        runs.rounds().add(figures);
        String rate = TextTable.number(figures.commitsPerSecond(), 0);
        log.printf(
            "round %s of %s  %5s threads %9s commits/s%n", round, rounds, runs.threads(), rate);
      }
      Collections.reverse(turns);
    }
    return table(all);
  }

  private static Figures measure(Database database, Load load) {
    Transactor transactor = new Transactor(database, Style.TUNED);
    CounterBenchmark hotkey =
        new CounterBenchmark(
            transactor, KeySpace.fresh(), new CounterChange.Increment(), 100, false);
    hotkey.load(load.clients());
    Figures figures = Driver.run(hotkey, load, RunListener.NONE).total();
    List<String> problems = hotkey.verify();
    if (!problems.isEmpty()) {
      throw new IllegalStateException(
          "the stored data disagrees with the commits: " + String.join("; ", problems));
    }
    return figures;
  }

  private static String table(List<Runs> all) {
    double peak = all.stream().mapToDouble(Runs::rate).max().orElseThrow();
    TextTable table = new TextTable(0, "threads", "commits/s", "of the peak", "p50 ms", "p99 ms");
    for (Runs runs : all) {
      table.row(
          TextTable.count(runs.threads()),
          TextTable.number(runs.rate(), 0),
          TextTable.ratio(runs.rate(), peak),
          TextTable.number(Median.of(runs.rounds(), Figures::p50Millis), 2),
          TextTable.number(Median.of(runs.rounds(), Figures::p99Millis), 2));
    }
    return table.toString();
  }
}
