package io.lsd.verify.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.verify.history.Action;
import io.lsd.verify.history.Call;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.Step;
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
  private static final Call PLACED = call(1, Outcome.COMMITTED, Step.of(Action.PUT, 5, HOLD));

  private final Shop shop = new Shop(1);

  private static Call call(int id, Outcome outcome, Step step) {
    return new Call(id, false, 0, 1, outcome, List.of(step), null);
  }

  private static Call saw(Map<Integer, Integer> numbers) {
    Map<Integer, List<Long>> values = new HashMap<>();
    numbers.forEach((key, number) -> values.put(key, List.of((long) number)));
    return call(9, Outcome.COMMITTED, Step.of(Action.GET, 0).saw(values));
  }

  @Test
  void holdWhoseCheckoutIsUnknownIsSoldOrReturnedAndNotBothOrNeither() {
    List<Call> history = List.of(PLACED, call(2, Outcome.UNKNOWN, Step.of(Action.ADD, 1, SOLD)));
    assertThatCode(() -> shop.check(history, saw(Map.of(SOLD, 1)))).doesNotThrowAnyException();
    assertThatCode(() -> shop.check(history, saw(Map.of(RETURNED, 1)))).doesNotThrowAnyException();
    assertThatThrownBy(() -> shop.check(history, saw(Map.of(SOLD, 1, RETURNED, 1))))
        .hasMessageContaining("sold 1 and returned 1 times");
    assertThatThrownBy(() -> shop.check(history, saw(Map.of())))
        .hasMessageContaining("sold 0 and returned 0 times");
  }

  @Test
  void holdThatStaysIsCaughtUnlessItWasPersisted() {
    Call audit = saw(Map.of(HOLD, 5));
    List<Call> kept = List.of(PLACED, call(2, Outcome.COMMITTED, Step.of(Action.PERSIST, 0, HOLD)));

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
