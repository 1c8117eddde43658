package io.lsd.verify.history;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks one turn of a serial order that is given, as that of a change feed is. */
public final class TurnChecker {
  /**
   * The store at one point of the order.
   *
   * @param days for each cell that expires, in how many days
   */
  public record State(Map<Integer, List<Long>> cells, Map<Integer, List<Long>> days) {}

  private TurnChecker() {}

  /**
   * Throws a {@link Violation} unless the call, run alone, sees what it saw and leaves that state.
   */
  public static void check(
      RecordedTransaction call, boolean holdsLists, State before, State after) {
    if (call.outcome() != Outcome.COMMITTED && call.outcome() != Outcome.UNKNOWN) {
      throw new Violation("the feed has " + call + ", which was told that it wrote nothing");
    }
    Model model = new Model(before.cells, before.days, holdsLists);
    Optional<Operation> correction = model.firstCorrection(call.steps());
    if (correction.isPresent()) {
      throw new Violation(
          "in the feed, "
              + call
              + " runs on "
              + before
              + " and should have seen "
              + correction.get());
    }
    for (Operation step : call.steps()) {
      if (step.action() == OperationKind.SIGN || step.action() == OperationKind.SIGN_APART) {
        int ticket = requireNonNull(model.cells().get(JournalChecker.COUNTER)).get(0).intValue();
        int key =
            step.action() == OperationKind.SIGN
                ? JournalChecker.COUNTER - ticket
                : JournalChecker.APART + ticket;
        model.cells().put(key, List.of(step.number()));
      }
    }
    if (!after.equals(new State(model.cells(), model.expiries()))) {
      throw new Violation(call + " leaves " + model + ", and its commit in the feed " + after);
    }
  }
}
