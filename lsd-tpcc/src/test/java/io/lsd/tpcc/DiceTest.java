package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lsd.api.Key;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DiceTest {
  private static final int DRAWS = 40_000;
  private final TpccKeys keys =
      new TpccKeys(new Dataset(3, Placement.WAREHOUSE, Dataset.FULL_SCALE));
  private final Dice dice = new Dice(keys.dataset(), new SplittableRandom(1));

  @Test
  void drawsTheStandardMix() {
    List<TransactionType> kinds =
        Stream.generate(() -> TransactionType.draw(dice)).limit(DRAWS).toList();
    Map.of(
            TransactionType.NEW_ORDER, 45.0,
            TransactionType.PAYMENT, 43.0,
            TransactionType.ORDER_STATUS, 4.0,
            TransactionType.DELIVERY, 4.0,
            TransactionType.STOCK_LEVEL, 4.0)
        .forEach(
            (kind, share) ->
                assertThat(percent(kinds, kind::equals)).isCloseTo(share, within(0.6)));
  }

  @Test
  void oneOrderInAHundredIsMistypedAndOneLineInAHundredIsRemote() {
    List<NewOrder> orders =
        Stream.generate(() -> NewOrder.draw(keys, dice, 1, 2)).limit(DRAWS).toList();
    List<NewOrder.Line> lines = orders.stream().flatMap(order -> order.lines().stream()).toList();
    assertThat(percent(orders, order -> order.lines().stream().anyMatch(l -> l.item() > 100_000)))
        .isCloseTo(1, within(0.2));
    assertThat(percent(lines, line -> line.supplier() != 2)).isCloseTo(1, within(0.1));
    assertThat(lines.stream().map(NewOrder.Line::supplier).distinct()).containsOnly(1, 2, 3);
  }

  @Test
  void paymentsAreRemoteAndByNameInTheirShares() {
    List<CustomerChoice> payers =
        Stream.generate(() -> Payment.draw(keys, dice, 2, Key.of()).payer()).limit(DRAWS).toList();
    assertThat(percent(payers, payer -> payer.warehouse() != 2)).isCloseTo(15, within(0.6));
    assertThat(percent(payers, payer -> payer.lastName() != null)).isCloseTo(60, within(0.8));
  }

  @Test
  void spellsALastNameWithOneSyllableForEachDigit() {
    assertThat(Dice.spell(371)).isEqualTo("PRICALLYOUGHT");
  }

  private static <T> double percent(List<T> all, Predicate<T> test) {
    return 100.0 * all.stream().filter(test).count() / all.size();
  }
}
