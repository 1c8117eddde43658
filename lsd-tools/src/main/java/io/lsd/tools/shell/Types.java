package io.lsd.tools.shell;

import io.lsd.api.Condition;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import java.util.Map;

/**
 * Gives futures the types that the API wants. What a read gives has none until it is used, and the
 * store checks that one; any other mismatch is refused at once.
 */
final class Types {
  /** The API has no constant for absence, but a missing field is absent. */
  static final LazyValue ABSENT = LazyValue.of(Value.record(Map.of())).field("");

  private Types() {}

  static LazyValue value(Lazy<?> future) {
    return future instanceof LazyValue value ? value : ABSENT.orElse(future);
  }

  static LazyLong integer(Lazy<?> future) {
    return future instanceof LazyLong integer ? integer : untyped(future, "an integer").asLong();
  }

  static LazyDecimal decimal(Lazy<?> future) {
    if (future instanceof LazyLong integer) {
      return integer.toDecimal();
    }
    return future instanceof LazyDecimal decimal
        ? decimal
        : untyped(future, "a decimal").asDecimal();
  }

  static LazyString string(Lazy<?> future) {
    return future instanceof LazyString text ? text : untyped(future, "a string").asString();
  }

  static Condition condition(Lazy<?> future) {
    return future instanceof Condition condition
        ? condition
        : untyped(future, "a condition").asBoolean();
  }

  static IllegalArgumentException mismatch(Lazy<?> found, String wanted) {
    return new IllegalArgumentException("expected " + wanted + ", not " + name(found));
  }

  private static LazyValue untyped(Lazy<?> future, String wanted) {
    if (future instanceof LazyValue value) {
      return value;
    }
    throw mismatch(future, wanted);
  }

  private static String name(Lazy<?> future) {
    if (future instanceof LazyLong) {
      return "an integer";
    } else if (future instanceof LazyDecimal) {
      return "a decimal";
    }
    return future instanceof LazyString ? "a string" : "a condition";
  }
}
