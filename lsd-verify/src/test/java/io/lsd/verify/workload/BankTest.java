package io.lsd.verify.workload;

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

class BankTest {
  private final Bank bank = new Bank(2);

  private static RecordedTransaction call(int id, Outcome outcome, Operation... steps) {
    return new RecordedTransaction(id, false, 0, 1, outcome, List.of(steps), null);
  }

  private static RecordedTransaction transfer(int id, Outcome outcome, int from, long amount) {
    Operation receipt = Operation.of(OperationKind.ADD, 1, 1000 + id);
    return call(
        id,
        outcome,
        Operation.of(OperationKind.ADD, -amount, from),
        Operation.of(OperationKind.ADD, amount, 2),
        receipt);
  }

  private static RecordedTransaction saw(Map<Integer, Integer> balances) {
    Map<Integer, List<Long>> values = new HashMap<>();
    balances.forEach((key, balance) -> values.put(key, List.of((long) balance)));
    return call(9, Outcome.COMMITTED, Operation.of(OperationKind.GET, 0).saw(values));
  }

  @Test
  void transferOfUnknownOutcomeIsThereWholeOrNotAtAll() {
    List<RecordedTransaction> history = List.of(transfer(1, Outcome.UNKNOWN, 0, 4));
    assertThatCode(() -> bank.check(history, saw(Map.of()))).doesNotThrowAnyException();
    assertThatCode(() -> bank.check(history, saw(Map.of(0, -4, 2, 4, 1001, 1))))
        .doesNotThrowAnyException();
    assertThatThrownBy(() -> bank.check(history, saw(Map.of(0, -4, 1001, 1))))
        .hasMessage("the transfers give {2=[4]} where the store holds {}");
  }

  @Test
  void transferAppliedTwiceIsCaughtThoughTheTotalHolds() {
    List<RecordedTransaction> history = List.of(transfer(1, Outcome.COMMITTED, 0, 4));
    assertThatThrownBy(() -> bank.check(history, saw(Map.of(0, -8, 2, 8, 1001, 2))))
        .hasMessageContaining("1001=[2]");
  }

  @Test
  void withdrawalsThatTogetherExceedTheCreditAreCaught() {
    List<RecordedTransaction> history =
        List.of(transfer(1, Outcome.COMMITTED, 0, 6), transfer(2, Outcome.COMMITTED, 1, 6));
    RecordedTransaction audit = saw(Map.of(0, -6, 1, -6, 2, 12, 1001, 1, 1002, 1));
    assertThatThrownBy(() -> bank.check(history, audit)).hasMessageContaining("over their credit");
  }

  @Test
  void readerThatSawHalfATransferIsCaught() {
    assertThatThrownBy(() -> bank.check(List.of(saw(Map.of(0, -4))), saw(Map.of())))
        .hasMessageContaining("add up to -4");
  }
}
