package io.lsd.micro;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.bench.Figures;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MicrobenchmarksTest {
  private static final int ALL = FixedRun.CLIENTS * FixedRun.EACH;

  @TempDir Path folder;

  private Database open(String engine) {
    return EmbeddedLsd.open(
        folder, EmbeddedOptions.defaults().withEngine(engine).withPartitions(2));
  }

  private static List<Microbenchmark> everyBenchmark(Transactor on, boolean speculate) {
    Branching check = Branching.of(on.style(), speculate);
    return List.of(
        new CounterBenchmark(on, KeySpace.fresh(), new CounterChange.Increment(), 50, false),
        new CounterBenchmark(on, KeySpace.fresh(), new CounterChange.Increment(), 100, true),
        new CounterBenchmark(
            on, KeySpace.fresh(), new CounterChange.CountDown(4, check), 80, false),
        new UniformKeys(on, KeySpace.fresh(), 21),
        new Checkout(on, KeySpace.fresh(), check, 70, Ledger.PLENTY));
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void everyWorkloadVerifiesInEveryStyle(String engine) {
    try (Database database = open(engine)) {
      Transactor paper = new Transactor(database, Style.PAPER);
      Transactor tuned = new Transactor(database, Style.TUNED);
      everyBenchmark(paper, false).forEach(benchmark -> assertVerifies(benchmark, false));
      everyBenchmark(paper, true).forEach(benchmark -> assertVerifies(benchmark, false));
      everyBenchmark(tuned, false).forEach(benchmark -> assertVerifies(benchmark, false));
      everyBenchmark(tuned, false).forEach(benchmark -> assertVerifies(benchmark, true));
    }
  }

  private static void assertVerifies(Microbenchmark benchmark, boolean asynchronous) {
    assertThat(FixedRun.of(benchmark, asynchronous).commitsInRun()).isEqualTo(ALL);
    assertThat(benchmark.verify()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void checkoutRefusesOrdersOnceTheStockIsGone(String engine) {
    try (Database database = open(engine)) {
      for (Branching check : Branching.values()) {
        Transactor on =
            new Transactor(database, check == Branching.ASK ? Style.PAPER : Style.TUNED);
        Checkout checkout = new Checkout(on, KeySpace.fresh(), check, 100, 10);

        Figures figures = FixedRun.of(checkout, false);

        assertThat(figures.commits()).isBetween(3L, 10L);
        assertThat(figures.rollbacks()).isEqualTo(ALL - figures.commits());
        assertThat(checkout.verify()).isEmpty();
      }
    }
  }

  @Test
  void lazyWorkloadsNeverAbortWhenTuned() {
    try (Database database = open("occ-lsd")) {
      for (Microbenchmark benchmark :
          everyBenchmark(new Transactor(database, Style.TUNED), false)) {
        assertThat(FixedRun.of(benchmark, false).aborts()).isZero();
      }
    }
  }

  @Test
  void verificationNoticesAnyKeyThatIsChangedOrLost() {
    try (Database database = open("occ-lsd")) {
      for (Microbenchmark benchmark :
          everyBenchmark(new Transactor(database, Style.TUNED), false)) {
        FixedRun.of(benchmark, false);
        List<Entry> stored = database.snapshot(view -> view.scan(KeyRange.all(), 1000));
        assertThat(stored).isNotEmpty();
        for (Entry entry : stored) {
          database.execute(tx -> tx.write(entry.key(), entry.value().asLong() + 1));
          assertThat(benchmark.verify()).as("changed %s", entry).isNotEmpty();
          database.execute(tx -> tx.delete(entry.key()));
          assertThat(benchmark.verify()).as("lost %s", entry).isNotEmpty();
          database.execute(tx -> tx.write(entry.key(), entry.value()));
        }
        assertThat(benchmark.verify()).isEmpty();
        database.execute(tx -> stored.forEach(entry -> tx.delete(entry.key())));
      }
    }
  }

  @Test
  void verificationNoticesAnIncrementOnTheWrongKey() {
    try (Database database = open("occ-lsd")) {
      KeySpace keys = KeySpace.fresh();
      Microbenchmark uniform = new UniformKeys(new Transactor(database, Style.TUNED), keys, 9000);
      assertVerifies(uniform, false);
      Key from = keys.key(0, "uniform", 0);
      Key to = keys.key(1, "uniform", 8999);

      database.execute(
          tx -> {
            tx.write(from, tx.read(from).asLong().sub(1));
            tx.write(to, tx.read(to).asLong().add(1));
          });

      assertThat(uniform.verify()).singleElement().asString().contains("on the wrong ones");
    }
  }

  @Test
  void crossPartitionTransactionsAllSpanPartitions() {
    try (Database database = open("occ-lsd")) {
      Transactor on = new Transactor(database, Style.TUNED);
      FixedRun.of(
          new CounterBenchmark(on, KeySpace.fresh(), new CounterChange.Increment(), 0, true),
          false);

      assertThat(database.statistics().twoPhaseCommits()).isGreaterThanOrEqualTo(ALL);
    }
  }
}
