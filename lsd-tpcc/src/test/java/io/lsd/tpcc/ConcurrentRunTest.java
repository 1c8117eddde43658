package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.bench.Figures;
import io.lsd.bench.Measurement;
import io.lsd.bench.Style;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConcurrentRunTest {
  @TempDir Path directory;

  /** The two styles run at the same time, as two driver processes would. */
  @ParameterizedTest
  @CsvSource({"1, 1, WAREHOUSE", "3, 3, WAREHOUSE", "3, 1, HASH"})
  void everyEngineKeepsTheDataConsistent(int partitions, int warehouses, Placement placement) {
    TpccKeys keys;
    try (Database database = Tiny.open(directory, "occ", partitions)) {
      keys = Tiny.load(database, warehouses, placement);
    }
    for (String engine : Tiny.ENGINES) {
      try (Database database = Tiny.open(directory, engine, partitions)) {
        CompletableFuture<Void> other =
            CompletableFuture.runAsync(
                () -> runVerified(database, keys, Style.PAPER), task -> new Thread(task).start());
        runVerified(database, keys, Style.TUNED);
        other.join();
        assertThat(Tpcc.open(database).check(Tiny.SILENT)).as(engine).isEmpty();
      }
    }
  }

  private static void runVerified(Database database, TpccKeys keys, Style style) {
    Audit audit = new Audit(database, keys);
    Figures total = Tiny.drive(database, keys, audit, style, 3, 15).total();
    String run = database.engine() + " " + style;
    assertThat(total.commitsInRun() + total.rollbacks()).as(run).isEqualTo(45);
    assertThat(audit.finish()).as(run).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"occ-lsd, WAREHOUSE", "2pl-lsd, WAREHOUSE", "occ-lsd, HASH", "2pl-lsd, HASH"})
  void onlyHashedNewOrdersTakeAResolveRound(String engine, Placement placement) {
    try (Database database = Tiny.open(directory, engine, 3)) {
      TpccKeys keys = Tiny.load(database, 2, placement);
      for (Style style : Style.values()) {
        Audit audit = new Audit(database, keys);
        long before = database.statistics().resolveRoundCommits();
        Measurement run = Tiny.drive(database, keys, audit, style, 1, 20);
        long orders = run.types().get("new_order").commitsInRun();
        assertThat(orders).isPositive();
        assertThat(database.statistics().resolveRoundCommits() - before)
            .isEqualTo(placement == Placement.HASH ? orders : 0);
      }
    }
  }

  @Test
  void auditFindsCommitsThatWereLostOrDoubled() {
    try (Database database = Tiny.open(directory, "occ-lsd", 1)) {
      TpccKeys keys = Tiny.load(database, 1, Placement.WAREHOUSE);
      Audit audit = new Audit(database, keys);
      audit.countOrder();
      audit.countDelivery();
      audit.countPayment(7);
      List<Key> counters =
          List.of(
              keys.of(Table.WAREHOUSE_YTD, 1),
              keys.of(Table.DISTRICT_YTD, 1, 2),
              keys.of(Table.NEXT_ORDER, 1, 3));
      database.execute(tx -> counters.forEach(key -> tx.write(key, tx.read(key).asLong().add(1))));
      assertThat(audit.finish())
          .containsExactly(
              counters.get(0) + " did not grow by its payments",
              counters.get(1) + " did not grow by its payments",
              counters.get(2) + " did not grow by its orders",
              "the run committed 1 orders, but 0 are stored",
              "the run committed 1 delivered orders, but 0 are stored",
              "the run committed 1 payments, but 0 are stored",
              "the run committed 7 cents paid, but 0 are stored");
    }
  }

  @Test
  void auditIsUndisturbedByRunsThatStartEarlierOrLater() {
    try (Database database = Tiny.open(directory, "occ-lsd", 1)) {
      TpccKeys keys = Tiny.load(database, 1, Placement.WAREHOUSE);
      Audit earlier = new Audit(database, keys);
      Audit audit = new Audit(database, keys);
      Tiny.drive(database, keys, earlier, Style.TUNED, 1, 5);
      Audit later = new Audit(database, keys);
      Tiny.drive(database, keys, audit, Style.TUNED, 1, 5);
      Tiny.drive(database, keys, later, Style.TUNED, 1, 5);
      assertThat(earlier.finish()).isEmpty();
      assertThat(later.finish()).isEmpty();
      assertThat(audit.finish()).isEmpty();
    }
  }
}
