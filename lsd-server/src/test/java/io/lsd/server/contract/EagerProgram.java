package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.Entry;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One random transaction, run at once on the store and on a plain map. The map's side computes each
 * value when it is read, in plain Java; an error is a value that spreads to whatever uses it.
 */
final class EagerProgram {
  /** Table 0 has no group. The others are groups, one on each partition. */
  static final int TABLES = 4;

  private static final int ROWS = 4;

  private enum Missing {
    ABSENT,
    ERROR
  }

  record Cell(int table, long row) implements Comparable<Cell> {
    @Override
    public int compareTo(Cell other) {
      return Comparator.comparingInt(Cell::table).thenComparingLong(Cell::row).compare(this, other);
    }
  }

  private record Twin<T>(T future, Object value) {}

  /** The map after this program's writes so far. */
  final NavigableMap<Cell, Object> state;

  final List<String> trace = new ArrayList<>();
  private final List<Twin<? extends Lazy<?>>> futures = new ArrayList<>();
  private final Space space;
  private final Random random;
  private final Transaction tx;
  private String failedRequirement;
  private boolean failedWrite;

  EagerProgram(Space space, Transaction tx, NavigableMap<Cell, Object> state, long seed) {
    this.space = space;
    this.tx = tx;
    this.state = new TreeMap<>(state);
    this.random = new Random(seed);
  }

  /** Runs the steps, commits, checks the verdict and returns it. */
  String run() {
    // Some programs observe nothing, so that all their futures are left for the commit.
    int kinds = random.nextBoolean() ? 7 : 12;
    for (int steps = 1 + random.nextInt(10); steps > 0 && !failedWrite; steps--) {
      switch (random.nextInt(kinds)) {
        case 0, 1, 2 -> write();
        case 3, 4 -> writeToFutureKey();
        case 5 -> delete();
        case 6 -> require();
        case 7 -> observe(condition(2), tx::isTrue);
        case 8 -> observe(number(2), tx::resolve);
        case 9 -> get();
        case 10 -> readFutureKey();
        default -> scan();
      }
    }
    if (failedWrite && random.nextBoolean()) {
      require(new Twin<>(Condition.of(false), false));
    }
    return commit();
  }

  private String commit() {
    String expected =
        failedRequirement != null ? failedRequirement : failedWrite ? "error" : "committed";
    String verdict;
    try {
      verdict = tx.commit() ? "committed" : "conflict";
    } catch (RequirementFailedException e) {
      verdict = e.label();
    } catch (EvaluationException e) {
      trace.add(e.getMessage());
      verdict = "error";
    }
    assertThat(verdict).isEqualTo(expected);
    if (verdict.equals("committed")) {
      futures.forEach(twin -> assertGives(twin.value, twin.future::get));
    }
    return verdict;
  }

  private void write() {
    Cell cell = cell();
    Twin<? extends Lazy<?>> value = anyValue();
    trace.add("write " + cell + " " + value);
    tx.write(key(space, cell), value.future);
    put(cell, value.value);
  }

  private void writeToFutureKey() {
    int table = random.nextInt(TABLES);
    Twin<LazyLong> row = row();
    Twin<? extends Lazy<?>> value = anyValue();
    trace.add("write in " + table + " at " + row + " " + value);
    tx.write(lazyKey(table, row.future), value.future);
    if (row.value instanceof Long number) {
      put(new Cell(table, number), value.value);
    } else {
      failedWrite = true;
    }
  }

  private void delete() {
    Cell cell = cell();
    trace.add("delete " + cell);
    tx.delete(key(space, cell));
    state.remove(cell);
  }

  private void put(Cell cell, Object value) {
    failedWrite |= value == Missing.ERROR;
    state.compute(cell, (same, old) -> value == Missing.ABSENT ? null : value);
  }

  private void require() {
    Twin<Condition> condition = condition(2);
    // Most should hold, or few programs would commit.
    boolean turn = condition.value.equals(false) && random.nextInt(3) > 0;
    require(turn ? new Twin<>(condition.future.not(), true) : condition);
  }

  private void require(Twin<Condition> condition) {
    String label = "requirement " + trace.size();
    trace.add(label + " " + condition);
    tx.require(condition.future, label);
    if (failedRequirement == null && !condition.value.equals(true)) {
      failedRequirement = condition.value == Missing.ERROR ? "error" : label;
    }
  }

  private <T> void observe(Twin<T> twin, Function<T, Object> observation) {
    trace.add("observe " + twin);
    assertGives(twin.value, () -> observation.apply(twin.future));
  }

  private void get() {
    Cell cell = cell();
    trace.add("get " + cell);
    assertThat(tx.get(key(space, cell)).map(EagerProgram::plain))
        .isEqualTo(Optional.ofNullable(state.get(cell)));
  }

  private void readFutureKey() {
    int table = random.nextInt(TABLES);
    Twin<LazyLong> row = row();
    trace.add("read in " + table + " at " + row);
    if (row.value instanceof Long number) {
      keep(
          tx.read(lazyKey(table, row.future)),
          state.getOrDefault(new Cell(table, number), Missing.ABSENT));
    } else {
      assertGives(Missing.ERROR, () -> tx.read(lazyKey(table, row.future)));
    }
  }

  private void scan() {
    Cell from = new Cell(random.nextInt(TABLES), random.nextInt(ROWS) - 2L);
    Cell to = new Cell(from.table, from.row + random.nextInt(ROWS + 2));
    boolean reversed = random.nextBoolean();
    int limit = random.nextInt(ROWS + 1);
    trace.add("scan " + limit + " of " + from + " " + to + (reversed ? " reversed" : ""));
    KeyRange range = KeyRange.between(key(space, from), key(space, to));
    NavigableMap<Cell, Object> part = state.subMap(from, true, to, false);
    range = reversed ? range.reversed() : range;
    part = new TreeMap<>(reversed ? part.descendingMap() : part);
    if (random.nextInt(3) == 0) {
      Cell last = new Cell(from.table, random.nextInt(ROWS + 2) - 1L);
      trace.add("after " + last);
      range = range.after(key(space, last));
      part = part.tailMap(last, false);
    }
    assertThat(tx.scan(range, limit)).isEqualTo(entries(space, part).limit(limit).toList());
  }

  private Twin<? extends Lazy<?>> anyValue() {
    return switch (random.nextInt(20)) {
      case 0 -> new Twin<>(LazyString.of("text"), "text");
      case 1 -> new Twin<>(LazyLong.of(Long.MAX_VALUE), Long.MAX_VALUE);
      case 2, 3, 4 -> read();
      case 5, 6 -> {
        Twin<Condition> test = condition(1);
        Twin<LazyValue> a = read();
        Twin<LazyValue> b = read();
        yield keep(test.future.choose(a.future, b.future), choose(test.value, a.value, b.value));
      }
      default -> number(2);
    };
  }

  private Twin<LazyValue> read() {
    Cell cell = cell();
    trace.add("read " + cell);
    Key key = key(space, cell);
    return keep(
        random.nextBoolean() ? tx.read(key) : tx.readForUpdate(key),
        state.getOrDefault(cell, Missing.ABSENT));
  }

  private Twin<LazyLong> row() {
    Twin<LazyLong> number = number(1);
    return keep(number.future.mod(ROWS), apply(number.value, (long) ROWS, (a, b) -> a % b));
  }

  private Twin<LazyLong> number(int depth) {
    int kind = random.nextInt(depth == 0 ? 4 : 10);
    if (kind == 0) {
      Twin<? extends Lazy<?>> earlier =
          futures.isEmpty() ? null : futures.get(random.nextInt(futures.size()));
      long constant = random.nextInt(7) - 1L;
      return earlier != null && earlier.future instanceof LazyLong future
          ? new Twin<>(future, earlier.value)
          : new Twin<>(LazyLong.of(constant), constant);
    } else if (kind < 4) {
      Twin<LazyValue> read = read();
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

  private Twin<Condition> condition(int depth) {
    int kind = random.nextInt(depth == 0 ? 2 : 5);
    if (kind == 0) {
      Twin<LazyValue> read = read();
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

  private <T extends Lazy<?>> Twin<T> keep(T future, Object value) {
    Twin<T> twin = new Twin<>(future, value);
    futures.add(twin);
    return twin;
  }

  private static void assertGives(Object expected, Supplier<?> actual) {
    if (expected instanceof Missing) {
      assertThatThrownBy(actual::get).isInstanceOf(EvaluationException.class);
    } else {
      assertThat(plain(actual.get())).isEqualTo(expected);
    }
  }

  private static Object plain(Object result) {
    if (result instanceof Value value) {
      return value.type() == Value.Type.LONG ? (Object) value.asLong() : value.asString();
    }
    return result;
  }

  private Cell cell() {
    return new Cell(random.nextInt(TABLES), random.nextInt(ROWS));
  }

  private LazyKey lazyKey(int table, LazyLong row) {
    return table == 0 ? space.lazyKey(row) : space.group(table).lazyKey(row);
  }

  private static Key key(Space space, Cell cell) {
    return cell.table == 0 ? space.key(cell.row) : space.group(cell.table).key(cell.row);
  }

  static Stream<Entry> entries(Space space, Map<Cell, Object> cells) {
    return cells.entrySet().stream()
        .map(
            cell ->
                new Entry(
                    key(space, cell.getKey()),
                    cell.getValue() instanceof Long number
                        ? Value.of(number)
                        : Value.of((String) cell.getValue())));
  }
}
