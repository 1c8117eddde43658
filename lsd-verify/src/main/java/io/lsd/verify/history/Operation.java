package io.lsd.verify.history;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One operation of a transaction, with what the client saw if it saw anything.
 *
 * @param keys numbers that stand for keys
 * @param values the keys that had a value, each with its list or with its one number
 * @param answer whether the condition held
 */
public record Operation(
    OperationKind action,
    List<Integer> keys,
    long number,
    @Nullable Map<Integer, List<Long>> values,
    @Nullable Boolean answer) {

  /** A step that has not run yet. */
  public static Operation of(OperationKind action, long number, Integer... keys) {
    return new Operation(action, List.of(keys), number, null, null);
  }

  public int key(int index) {
    return keys.get(index);
  }

  public Operation saw(Map<Integer, List<Long>> seen) {
    return new Operation(action, keys, number, seen, null);
  }

  public Operation answered(boolean holds) {
    return new Operation(action, keys, number, null, holds);
  }

  @Override
  public String toString() {
    return action.name().toLowerCase(Locale.ROOT)
        + keys
        + (number == 0 ? "" : " " + number)
        + (values == null ? "" : " = " + values)
        + (answer == null ? "" : " = " + answer);
  }
}
