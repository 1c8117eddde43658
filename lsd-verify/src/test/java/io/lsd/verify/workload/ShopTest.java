package io.lsd.verify.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The keys are those of the hold that transaction 1 places. */
class ShopTest {
  private static final int STOCK = -1;
  private static final int HOLD = -2;
  private static final int RETURNED = -10_000_002;
  private static final int SOLD = 10_000_001;
  private static final RecordedTransaction PLACED =
      call(1, Outcome.COMMITTED, Operation.of(OperationKind.PUT, 5, HOLD));

  private final Shop shop = new Shop(1);

  private static RecordedTransaction call(int id, Outcome outcome, Operation step) {
    return new RecordedTransaction(id, false, 0, 1, outcome, List.of(step), null);
  }

  private static RecordedTransaction saw(Map<Integer, Integer> numbers) {
    Map<Integer, List<Long>> values = new HashMap<>();
    numbers.forEach((key, number) -> values.put(key, List.of((long) number)));
    return call(9, Outcome.COMMITTED, Operation.of(OperationKind.GET, 0).saw(values));
  }

  @Test
  void holdWhoseCheckoutIsUnknownIsSoldOrReturnedAndNotBothOrNeither() {
    List<RecordedTransaction> history =
        List.of(PLACED, call(2, Outcome.UNKNOWN, Operation.of(OperationKind.ADD, 1, SOLD)));
    assertThatCode(() -> shop.check(history, saw(Map.of(SOLD, 1)))).doesNotThrowAnyException();
    assertThatCode(() -> shop.check(history, saw(Map.of(RETURNED, 1)))).doesNotThrowAnyException();
    assertThatThrownBy(() -> shop.check(history, saw(Map.of(SOLD, 1, RETURNED, 1))))
        .hasMessageContaining("sold 1 and returned 1 times");
    assertThatThrownBy(() -> shop.check(history, saw(Map.of())))
        .hasMessageContaining("sold 0 and returned 0 times");
  }

  @Test
  void holdThatStaysIsCaughtUnlessItWasPersisted() {
    RecordedTransaction audit = saw(Map.of(HOLD, 5));
    List<RecordedTransaction> kept =
        List.of(PLACED, call(2, Outcome.COMMITTED, Operation.of(OperationKind.PERSIST, 0, HOLD)));

    assertThat(shop.isAtRest(List.of(PLACED), audit)).isFalse();
    assertThatThrownBy(() -> shop.check(List.of(PLACED), audit))
        .hasMessageContaining("never expired");
    assertThat(shop.isAtRest(kept, audit)).isTrue();
    assertThatThrownBy(() -> shop.check(kept, saw(Map.of(RETURNED, 1))))
        .hasMessageContaining("its expiry was removed");
  }

  @Test
  void readerThatSawTheDeleteWithoutItsActionIsCaught() {
    assertThatThrownBy(() -> shop.check(List.of(saw(Map.of(STOCK, -5))), saw(Map.of())))
        .hasMessageContaining("add up to -5");
  }
}
