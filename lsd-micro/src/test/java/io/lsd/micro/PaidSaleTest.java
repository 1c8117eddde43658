package io.lsd.micro;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaidSaleTest {
  @TempDir Path folder;

  private Database open(String engine) {
    return EmbeddedLsd.open(
        folder, EmbeddedOptions.defaults().withEngine(engine).withPartitions(4));
  }

  @ParameterizedTest
  @CsvSource({
    "occ-lsd, TUNED, TOGETHER",
    "occ-lsd, TUNED, TWO_HOT",
    "occ-lsd, PAPER, NUMBERED",
    "2pl-lsd, TUNED, TWO_PAIRS",
    "occ, TUNED, THREE_HOT",
    "2pl, PAPER, ONE_HOT"
  })
  void booksAgreeWithTheSales(String engine, Style style, SaleShape shape) {
    try (Database database = open(engine)) {
      PaidSale sale =
          new PaidSale(List.of(new Transactor(database, style)), KeySpace.fresh(), shape);

      assertThat(FixedRun.of(sale, false).commits()).isEqualTo(FixedRun.CLIENTS * FixedRun.EACH);
      assertThat(sale.verify()).isEmpty();
      assertThat(database.statistics().twoPhaseCommits() > 0)
          .isEqualTo(shape != SaleShape.TOGETHER);
    }
  }

  @Test
  void verificationNoticesEachKindOfKeyChangedOrLost() {
    try (Database database = open("occ-lsd")) {
      KeySpace keys = KeySpace.fresh();
      PaidSale sale =
          new PaidSale(List.of(new Transactor(database, Style.TUNED)), keys, SaleShape.TWO_HOT);
      FixedRun.of(sale, false);

      for (var range :
          List.of(
              keys.all(0, "last-order"),
              keys.all(0, "order"),
              keys.all(1, "seller"),
              keys.all(2, "wallet"),
              keys.all(0, "fees"))) {
        Entry entry = database.snapshot(view -> view.scan(range, 1)).get(0);
        database.execute(tx -> tx.write(entry.key(), entry.value().asLong() + 1));
        assertThat(sale.verify()).as("changed %s", entry).isNotEmpty();
        database.execute(tx -> tx.delete(entry.key()));
        assertThat(sale.verify()).as("lost %s", entry).isNotEmpty();
        database.execute(tx -> tx.write(entry.key(), entry.value()));
      }
      assertThat(sale.verify()).isEmpty();
    }
  }
}
