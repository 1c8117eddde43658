package io.lsd.micro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.server.EmbeddedLsd;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrafficTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void countsTheErrorsAndThePauseOfAStoreThatStopsAnswering(
      boolean asynchronous, @TempDir Path folder) {
    Database database = EmbeddedLsd.open(folder);
    ItemForSale shop =
        new ItemForSale(
            new Transactor(database, Style.TUNED), KeySpace.fresh(), 0, Branching.AT_COMMIT);
    shop.supply(100);
    try (database;
        Traffic traffic = Traffic.start(database, List.of(shop), 4, asynchronous)) {
      // Once the stock has run out, every call fails.
      await().until(() -> shop.ledger().unitsLeft() == 0);
      Duration soldOut = traffic.elapsed();
      traffic.awaitAnswers();
      Duration atLeast = traffic.elapsed().minus(soldOut);
      assertThat(traffic.longestPause()).isGreaterThan(atLeast);
      assertThat(traffic.errors()).isGreaterThanOrEqualTo(4);
      assertThat(traffic.firstError()).get().asString().contains("RequirementFailedException");
      assertThat(shop.ledger().disagreements(database.snapshot(shop::books))).isEmpty();
    }
  }
}
