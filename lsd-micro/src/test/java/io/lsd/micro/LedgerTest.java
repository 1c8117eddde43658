package io.lsd.micro;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static List<String> check(int supplied, long... orderNumbers) {
    Ledger ledger = new Ledger();
    ledger.supply(supplied);
    int orders = orderNumbers.length;
    IntStream.range(0, orders).forEach(order -> ledger.sell(2));
    var numbers = LongStream.of(orderNumbers).summaryStatistics();
    return ledger.disagreements(
        new StoredSales(supplied - 2L * orders, orders, numbers, 2L * orders));
  }

  @Test
  void soldOutAndUntouchedBooksAgree() {
    assertThat(check(6, 1, 2, 3)).isEmpty();
    assertThat(check(6)).isEmpty();
  }

  @Test
  void oversellingIsNoticedEvenIfAllCountsAgree() {
    assertThat(check(5, 1, 2, 3)).containsExactly("oversold: 6 units of 5");
  }

  @Test
  void gapIsNoticedEvenIfAllCountsAgree() {
    assertThat(check(6, 1, 2, 4)).singleElement().asString().contains("gap");
    assertThat(check(6, 0, 2, 3)).singleElement().asString().contains("gap");
  }
}
