package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Measures the load in turns, with and without waiters.
 *
 * @param elsewhere the waiters on keys that nobody writes
 * @param hot the waiters for the hot stock to run out, which it does not
 */
public record IdleWaiters(int elsewhere, int hot, int turns, Duration window) implements Scenario {
  private static final Group KEYS = Group.of("waiting");

  /** For the server to take in the waiters, or their end. */
  private static final int SETTLING_DIVISOR = 4;

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    TimedPhase without = TimedPhase.NONE;
    TimedPhase with = TimedPhase.NONE;
    try (Database database = Lsd.connect(servers.addresses())) {
      // The first turn warms up.
      for (int turn = 0; turn <= turns; turn++) {
        List<CompletableFuture<Void>> waits = start(database, traffic.shops().get(0).stock());
        TimedPhase waited = measure(traffic);
        if (!waits.stream().allMatch(wait -> wait.cancel(false))) {
          throw new IllegalStateException("a waiter has ended, though its condition never held");
        }
        TimedPhase alone = measure(traffic);
        log.printf(
            "turn %d of %d: %s%n", turn, turns, TextTable.ratio(waited.rate(), alone.rate()));
        with = turn == 0 ? with : with.plus(waited);
        without = turn == 0 ? without : without.plus(alone);
      }
    }
    TextTable table =
        new TextTable(
            0, "waiters elsewhere", "on the hot key", "commits/s without", "with", "kept");
    table.row(
        TextTable.count(elsewhere),
        TextTable.count(hot),
        TextTable.number(without.rate(), 0),
        TextTable.number(with.rate(), 0),
        TextTable.ratio(with.rate(), without.rate()));
    out.println(table);
  }

  private List<CompletableFuture<Void>> start(Database database, Key stock) {
    List<CompletableFuture<Void>> waits = new ArrayList<>();
    for (int i = 0; i < elsewhere + hot; i++) {
      Key key = i < elsewhere ? KEYS.key(i) : stock;
      waits.add(database.when(tx -> tx.read(key).orElse(1).asLong().lt(1)));
    }
    return waits;
  }

  private TimedPhase measure(Traffic traffic) {
    traffic.letRun(window.dividedBy(SETTLING_DIVISOR));
    return TimedPhase.of(traffic, () -> traffic.letRun(window));
  }
}
