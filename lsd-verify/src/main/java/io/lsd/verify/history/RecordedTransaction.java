package io.lsd.verify.history;

import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One transaction or snapshot from its call to its return, retries included.
 *
 * @param id unique in its history
 * @param start on a clock that all clients of the history share
 * @param steps those that the last attempt reached
 * @param error the message that it ended with, if any
 */
public record RecordedTransaction(
    long id,
    boolean snapshot,
    long start,
    long end,
    Outcome outcome,
    List<Operation> steps,
    @Nullable String error) {

  /** Whether this had certainly taken effect, if at all, when the other began. */
  public boolean precedes(RecordedTransaction other) {
    return outcome != Outcome.UNKNOWN && end < other.start;
  }

  /** Whether any of its steps writes. */
  public boolean writes() {
    return steps.stream().anyMatch(step -> step.action().writes());
  }

  /** All the values that its steps saw. */
  public NavigableMap<Integer, List<Long>> values() {
    NavigableMap<Integer, List<Long>> values = new TreeMap<>();
    for (Operation step : steps) {
      if (step.values() != null) {
        values.putAll(step.values());
      }
    }
    return values;
  }

  @Override
  public String toString() {
    return "T" + id + " (" + outcome.name().toLowerCase(Locale.ROOT) + ") " + steps;
  }
}
