package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Lazy;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Makes up random futures, each with its twin: the value that plain Java computes for it at once.
 * An error is a value that spreads to whatever uses it.
 */
final class Twins {
  enum Missing {
    ABSENT,
    ERROR
  }

  record Twin<T>(T future, Object value) {}

  private final List<Twin<? extends Lazy<?>>> futures = new ArrayList<>();
  private final Random random;
  private final Supplier<Twin<LazyValue>> reader;

  /** The reader reads a random cell. */
  Twins(Random random, Supplier<Twin<LazyValue>> reader) {
    this.random = random;
    this.reader = reader;
  }

  /** After a commit, each future must give its twin. */
  void assertAllResolved() {
    futures.forEach(twin -> assertGives(twin.value, twin.future::get));
  }

  Twin<? extends Lazy<?>> anyValue() {
    return switch (random.nextInt(20)) {
      case 0 -> new Twin<>(LazyString.of("text"), "text");
      case 1 -> new Twin<>(LazyLong.of(Long.MAX_VALUE), Long.MAX_VALUE);
      case 2, 3, 4 -> reader.get();
      case 5, 6 -> {
        Twin<Condition> test = condition(1);
        Twin<LazyValue> a = reader.get();
        Twin<LazyValue> b = reader.get();
        yield keep(test.future.choose(a.future, b.future), choose(test.value, a.value, b.value));
      }
      default -> number(2);
    };
  }

  Twin<LazyLong> row() {
    Twin<LazyLong> number = number(1);
    return keep(
        number.future.mod(EagerProgram.ROWS),
        apply(number.value, (long) EagerProgram.ROWS, (a, b) -> a % b));
  }

  Twin<LazyLong> number(int depth) {
    int kind = random.nextInt(depth == 0 ? 4 : 10);
    if (kind == 0) {
      Twin<? extends Lazy<?>> earlier =
          futures.isEmpty() ? null : futures.get(random.nextInt(futures.size()));
      long constant = random.nextInt(7) - 1L;
      return earlier != null && earlier.future instanceof LazyLong future
          ? new Twin<>(future, earlier.value)
          : new Twin<>(LazyLong.of(constant), constant);
    } else if (kind < 4) {
      Twin<LazyValue> read = reader.get();
      boolean guarded = random.nextInt(12) > 0;
      Object value = guarded && read.value == Missing.ABSENT ? (Object) 1L : read.value;
      return keep(
          (guarded ? read.future.orElse(1) : read.future).asLong(),
          value instanceof Long ? value : Missing.ERROR);
    }
    Twin<LazyLong> a = number(depth - 1);
    Twin<LazyLong> b = number(depth - 1);
    return switch (kind) {
      case 4 -> keep(a.future.add(b.future), apply(a.value, b.value, Math::addExact));
      case 5 -> keep(a.future.sub(b.future), apply(a.value, b.value, Math::subtractExact));
      case 6 -> keep(a.future.mul(b.future), apply(a.value, b.value, Math::multiplyExact));
      case 7 -> keep(a.future.mod(b.future), apply(a.value, b.value, (x, y) -> x % y));
      case 8 -> digitsOfEither(a, b);
      default -> {
        Twin<Condition> test = condition(depth - 1);
        yield keep(test.future.choose(a.future, b.future), choose(test.value, a.value, b.value));
      }
    };
  }

  /** Takes two numbers through a record, a list, a decimal and text. The index may miss. */
  private Twin<LazyLong> digitsOfEither(Twin<LazyLong> a, Twin<LazyLong> b) {
    LazyValue pair = LazyValue.of(Value.list(List.of())).append(a.future).append(b.future);
    LazyValue record = LazyValue.of(Value.record(Map.of("x", 0))).with("pair", pair).without("x");
    LazyValue picked = record.field("x").orElse(record.field("pair").at(a.future.mod(3)));
    BiFunction<Long, Long, Object> digits =
        (x, y) ->
            x % 3 < 0
                ? Missing.ERROR
                : (Object) (long) List.of(x, y, 10L).get((int) (x % 3)).toString().length();
    return keep(picked.orElse(10).toDecimal().toText().length(), apply(a.value, b.value, digits));
  }

  Twin<Condition> condition(int depth) {
    int kind = random.nextInt(depth == 0 ? 2 : 5);
    if (kind == 0) {
      Twin<LazyValue> read = reader.get();
      return keep(read.future.exists(), read.value != Missing.ABSENT);
    } else if (kind == 1) {
      Twin<LazyLong> a = number(0);
      Twin<LazyLong> b = number(0);
      return keep(a.future.lte(b.future), apply(a.value, b.value, (x, y) -> x <= y));
    }
    Twin<Condition> a = condition(depth - 1);
    Twin<Condition> b = condition(depth - 1);
    return switch (kind) {
      case 2 -> keep(a.future.and(b.future), choose(a.value, b.value, false));
      case 3 -> keep(a.future.or(b.future), choose(a.value, true, b.value));
      default -> keep(a.future.not(), choose(a.value, false, true));
    };
  }

  private static Object choose(Object test, Object a, Object b) {
    return test instanceof Boolean holds ? holds ? a : b : Missing.ERROR;
  }

  private static Object apply(Object a, Object b, BiFunction<Long, Long, Object> operator) {
    try {
      return a instanceof Long x && b instanceof Long y ? operator.apply(x, y) : Missing.ERROR;
    } catch (ArithmeticException e) {
      return Missing.ERROR;
    }
  }

  <T extends Lazy<?>> Twin<T> keep(T future, Object value) {
    Twin<T> twin = new Twin<>(future, value);
    futures.add(twin);
    return twin;
  }

  static void assertGives(Object expected, Supplier<?> actual) {
    if (expected instanceof Missing) {
      assertThatThrownBy(actual::get).isInstanceOf(EvaluationException.class);
    } else {
      assertThat(plain(actual.get())).isEqualTo(expected);
    }
  }

  static Object plain(Object result) {
    if (result instanceof Value value) {
      return value.type() == Value.Type.LONG ? (Object) value.asLong() : value.asString();
    }
    return result;
  }
}
