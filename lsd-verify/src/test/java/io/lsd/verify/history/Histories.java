package io.lsd.verify.history;

import java.util.List;
import java.util.Map;

/** Short ways to write a history by hand. Calls overlap in time unless a test says otherwise. */
final class Histories {
  private Histories() {}

  static Call committed(long id, Step... steps) {
    return ended(id, Outcome.COMMITTED, steps);
  }

  static Call ended(long id, Outcome outcome, Step... steps) {
    return new Call(id, false, 0, 100, outcome, List.of(steps), null);
  }

  static Call during(long start, long end, Call call) {
    return new Call(call.id(), false, start, end, call.outcome(), call.steps(), null);
  }

  static Step read(int key, Long... value) {
    return Step.of(Action.GET, 0, key)
        .saw(value.length == 0 ? Map.of() : Map.of(key, List.of(value)));
  }

  static Call audit(Step... reads) {
    return during(Long.MAX_VALUE - 1, Long.MAX_VALUE, committed(0, reads));
  }
}
