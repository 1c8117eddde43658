package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/**
 * Stores holds that return to a stock when they expire, and then lets them all fall due at once.
 *
 * @param baseline for how long the load is measured before that
 */
public record MassExpiry(int holds, Duration baseline) implements Scenario {
  private static final int HOLDS_PER_TRANSACTION = 2_000;
  private static final int SAMPLE_DIVISOR = 10;
  private static final int SAMPLES_ALLOWED = 13;
  private static final Duration MARGIN = Duration.ofSeconds(3);
  private static final Duration POLL = Duration.ofMillis(10);
  private static final Group SHOP = Group.of("expiring");
  private static final Key STOCK = SHOP.key("stock");

  @Override
  public void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log) {
    try (Database database = Lsd.connect(servers.addresses())) {
      log.println("storing " + TextTable.count(holds) + " holds");
      Instant due = storeAll(database, traffic);
      CompletableFuture<Void> returned = database.when(tx -> tx.read(STOCK).asLong().gte(holds));
      TimedPhase before = TimedPhase.of(traffic, () -> traffic.letRun(baseline));
      if (Instant.now().isAfter(due)) {
        throw new IllegalStateException("storing the holds took longer than a sample had promised");
      }
      log.println("waiting until they are due, at " + due);
      traffic.letRun(Duration.between(Instant.now(), due));
      traffic.resetLongest();
      TimedPhase during =
          TimedPhase.of(
              traffic,
              () -> {
                while (!returned.isDone()) {
                  servers.checkAlive();
                  traffic.letRun(POLL);
                }
              });
      check(database);
      TextTable table =
          new TextTable(
              0,
              "holds",
              "drained in",
              "expiries/s",
              "commits/s before",
              "meanwhile",
              "kept",
              "longest pause");
      table.row(
          TextTable.count(holds),
          ScenarioRunner.seconds(during.time()),
          ScenarioRunner.rate(holds, during.time()),
          TextTable.number(before.rate(), 0),
          TextTable.number(during.rate(), 0),
          TextTable.ratio(during.rate(), before.rate()),
          ScenarioRunner.seconds(traffic.longestPause()));
      out.println(table);
    }
  }

  /** Times a sample of them, to choose when all are due. */
  private Instant storeAll(Database database, Traffic traffic) {
    database.execute(tx -> tx.write(STOCK, 0));
    Instant far = Instant.now().plus(Duration.ofDays(1));
    Duration sample =
        TimedPhase.of(traffic, () -> store(database, holds / SAMPLE_DIVISOR, far)).time();
    Instant due =
        Instant.now().plus(sample.multipliedBy(SAMPLES_ALLOWED)).plus(baseline).plus(MARGIN);
    store(database, holds, due);
    return due;
  }

  private static void store(Database database, int count, Instant due) {
    for (int done = 0; done < count; done += HOLDS_PER_TRANSACTION) {
      int from = done;
      database.execute(
          tx -> {
            for (int i = from; i < Math.min(count, from + HOLDS_PER_TRANSACTION); i++) {
              // As with the ids of carts, their order is not that of their expiries.
              Key hold = SHOP.key("hold", Integer.reverse(i));
              tx.write(hold, 1);
              tx.expire(
                  hold,
                  Duration.ofMillis(Math.max(0, due.toEpochMilli() - System.currentTimeMillis())),
                  (then, held) -> then.write(STOCK, then.read(STOCK).asLong().add(held.asLong())));
            }
          });
    }
  }

  private void check(Database database) {
    long stock = database.get(STOCK).map(Value::asLong).orElse(-1L);
    long left = database.snapshot(view -> view.stream(KeyRange.prefix(SHOP.key("hold"))).count());
    if (stock != holds || left != 0) {
      throw new IllegalStateException(
          "after %d expiries the stock is %d, and %d holds are left".formatted(holds, stock, left));
    }
  }
}
