package io.lsd.verify.history;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;

/**
 * Checks a history in which every writer takes a ticket from one counter and signs a journal under
 * it. The journal is then the only possible serial order, and replaying it on a {@link Model} gives
 * the one right answer to every read, scan, condition and requirement.
 */
public final class JournalChecker {
  /** The key of the counter. {@link OperationKind#SIGN} signs ticket t under this key minus t. */
  public static final int COUNTER = -1;

  /** {@link OperationKind#SIGN_APART} signs ticket t under this key plus t. The cells lie below. */
  public static final int APART = 1000;

  /** The writers, in the order of their tickets. */
  private final List<RecordedTransaction> journal = new ArrayList<>();

  /** The cells after no ticket, after one, and so on. */
  private final List<Model> states = new ArrayList<>(List.of(new Model()));

  private JournalChecker() {}

  /**
   * Throws a {@link Violation} unless the journal's order explains the history.
   *
   * @param audit a read of every key, after all other calls
   */
  public static void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    JournalChecker checker = new JournalChecker();
    NavigableMap<Integer, List<Long>> stored = audit.values();
    checker.readJournal(history, stored);
    checker.replay(stored);
    for (RecordedTransaction call : history) {
      if (call.outcome().isValidated() && !signed(call) && call.id() != audit.id()) {
        checker.place(call);
      }
    }
  }

  private static boolean signed(RecordedTransaction call) {
    return (call.outcome() == Outcome.COMMITTED || call.outcome() == Outcome.UNKNOWN)
        && call.steps().stream()
            .anyMatch(
                step ->
                    step.action() == OperationKind.SIGN
                        || step.action() == OperationKind.SIGN_APART);
  }

  /** Takes the journal's entries out of what is stored. */
  private void readJournal(List<RecordedTransaction> history, Map<Integer, List<Long>> stored) {
    Map<Long, RecordedTransaction> unplaced = new LinkedHashMap<>();
    history.stream().filter(JournalChecker::signed).forEach(call -> unplaced.put(call.id(), call));
    long tickets = stored.getOrDefault(COUNTER, List.of(0L)).get(0);
    for (int ticket = 1; ticket <= tickets; ticket++) {
      List<Long> entry = stored.remove(COUNTER - ticket);
      if (entry == null) {
        entry = stored.remove(APART + ticket);
      }
      if (entry == null) {
        throw new Violation("ticket " + ticket + " was taken, and the write under it was lost");
      }
      RecordedTransaction call = unplaced.remove(entry.get(0));
      if (call == null) {
        throw new Violation(
            "T" + entry.get(0) + " was applied twice, or was told that it wrote nothing");
      }
      journal.add(call);
    }
    for (RecordedTransaction call : unplaced.values()) {
      if (call.outcome() == Outcome.COMMITTED) {
        throw new Violation("a commit was lost: " + call);
      }
    }
  }

  private void replay(Map<Integer, List<Long>> stored) {
    Model state = states.get(0);
    RecordedTransaction lastToStart = null;
    for (RecordedTransaction call : journal) {
      if (lastToStart != null && call.precedes(lastToStart)) {
        throw new Violation(call + " ended before T" + lastToStart.id() + " began, yet follows it");
      }
      if (lastToStart == null || call.start() > lastToStart.start()) {
        lastToStart = call;
      }
      Model model = new Model(state);
      Optional<Operation> correction = model.firstCorrection(call.steps());
      if (correction.isPresent()) {
        throw new Violation(
            call + " ran on " + state + " and should have seen " + correction.get());
      }
      state = model;
      states.add(state);
    }
    if (!state.cells().equals(stored)) {
      throw new Violation("the commits give " + state.cells() + ", and the store holds " + stored);
    }
  }

  /** A call that wrote nothing must fit one of the states that existed while it ran. */
  private void place(RecordedTransaction call) {
    int first = journal.size();
    while (first > 0 && !journal.get(first - 1).precedes(call)) {
      first--;
    }
    for (int ticket = first; ticket < states.size(); ticket++) {
      if (new Model(states.get(ticket)).firstCorrection(call.steps()).isEmpty()) {
        return;
      }
      if (ticket == journal.size() || call.precedes(journal.get(ticket))) {
        throw new Violation(
            call + " fits none of the states while it ran: " + states.subList(first, ticket + 1));
      }
    }
  }
}
