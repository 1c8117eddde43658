package io.lsd.verify.history;

import java.util.List;
import java.util.Map;

/** Short ways to write a history by hand. Calls overlap in time unless a test says otherwise. */
final class Histories {
  private Histories() {}

  static RecordedTransaction committed(long id, Operation... steps) {
    return ended(id, Outcome.COMMITTED, steps);
  }

  static RecordedTransaction ended(long id, Outcome outcome, Operation... steps) {
    return new RecordedTransaction(id, false, 0, 100, outcome, List.of(steps), null);
  }

  static RecordedTransaction during(long start, long end, RecordedTransaction call) {
    return new RecordedTransaction(
        call.id(), false, start, end, call.outcome(), call.steps(), null);
  }

  static Operation read(int key, Long... value) {
    return Operation.of(OperationKind.GET, 0, key)
        .saw(value.length == 0 ? Map.of() : Map.of(key, List.of(value)));
  }

  static RecordedTransaction audit(Operation... reads) {
    return during(Long.MAX_VALUE - 1, Long.MAX_VALUE, committed(0, reads));
  }
}
