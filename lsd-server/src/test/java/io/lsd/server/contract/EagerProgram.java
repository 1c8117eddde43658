package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Condition;
import io.lsd.api.Entry;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.server.contract.Twins.Missing;
import io.lsd.server.contract.Twins.Twin;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** One random transaction or action, run at once on the store and on a plain map. */
final class EagerProgram {
  /** Table 0 has no group. The others are groups, one on each partition. */
  static final int TABLES = 4;

  static final int ROWS = 4;

  record Cell(int table, long row) implements Comparable<Cell> {
    @Override
    public int compareTo(Cell other) {
      return Comparator.comparingInt(Cell::table).thenComparingLong(Cell::row).compare(this, other);
    }
  }

  /** The map after this program's writes so far. */
  final NavigableMap<Cell, Object> state;

  /** The same for the cells that expire. */
  final NavigableMap<Cell, Lifetime> lifetimes;

  final List<String> trace = new ArrayList<>();
  private final Space space;
  private final Random random;
  private final Twins twins;
  private final Transaction tx;
  private String failedRequirement;
  private Object failedDetail = Missing.ABSENT;
  private boolean failedWrite;

  /** In an action, the table that it must stay in, and the last value of the key that expires. */
  private int onlyTable = -1;

  private Twin<LazyValue> held;

  EagerProgram(
      Space space,
      Transaction tx,
      Map<Cell, Object> state,
      Map<Cell, Lifetime> lifetimes,
      long seed) {
    this.lifetimes = new TreeMap<>(lifetimes);
    this.space = space;
    this.tx = tx;
    this.state = new TreeMap<>(state);
    this.random = new Random(seed);
    this.twins = new Twins(random, this::read);
  }

  /** Runs the steps, commits, checks the verdict and returns it. */
  String run() {
    // Some programs observe nothing, so that all their futures are left for the commit.
    int kinds = random.nextBoolean() ? 10 : 16;
    for (int steps = 1 + random.nextInt(10); steps > 0 && !failedWrite; steps--) {
      switch (random.nextInt(kinds)) {
        case 0, 1, 2 -> write();
        case 3, 4 -> writeToFutureKey();
        case 5 -> delete();
        case 6 -> require();
        case 7 -> deleteRange();
        case 8, 9 -> changeExpiry();
        case 10 -> observe(twins.condition(2), tx::isTrue);
        case 11 -> observe(twins.number(2), tx::resolve);
        case 12 -> get();
        case 13 -> readFutureKey();
        case 14 -> expiresAt(cell());
        default -> scan();
      }
    }
    if (failedWrite && random.nextBoolean()) {
      require(new Twin<>(Condition.of(false), false));
    }
    return commit();
  }

  /**
   * Records the steps of an action for that cell, and runs them on the map as if it expired now.
   * The seed alone decides the steps.
   */
  void act(Cell expiring, LazyValue lastValue) {
    onlyTable = expiring.table;
    held = new Twin<>(lastValue, state.getOrDefault(expiring, Missing.ABSENT));
    put(expiring, Missing.ABSENT);
    for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
      switch (random.nextInt(7)) {
        case 0, 1, 2 -> write();
        case 3 -> delete();
        case 4 -> deleteRange();
        case 5 -> persist(cell());
        default -> require(twins.condition(1));
      }
    }
    // It comes last, since an action cannot read what a future key might be.
    if (random.nextBoolean()) {
      writeAt(onlyTable, twins.row());
    }
  }

  /** "committed", "error", or the label of the first requirement that fails. */
  String expectedVerdict() {
    return failedRequirement != null ? failedRequirement : failedWrite ? "error" : "committed";
  }

  private String commit() {
    String verdict;
    try {
      verdict = tx.commit() ? "committed" : "conflict";
    } catch (RequirementFailedException e) {
      verdict = e.label();
      assertThat(e.detail().map(Twins::plain))
          .isEqualTo(Optional.of(failedDetail).filter(detail -> !(detail instanceof Missing)));
    } catch (EvaluationException e) {
      trace.add(e.getMessage());
      verdict = "error";
    }
    assertThat(verdict).isEqualTo(expectedVerdict());
    if (verdict.equals("committed")) {
      twins.assertAllResolved();
    }
    return verdict;
  }

  private void write() {
    Cell cell = cell();
    Twin<? extends Lazy<?>> value = twins.anyValue();
    trace.add("write " + cell + " " + value);
    tx.write(key(space, cell), value.future());
    put(cell, value.value());
  }

  private void writeToFutureKey() {
    int table = random.nextInt(TABLES);
    Twin<LazyLong> row = twins.row();
    writeAt(table, row);
    if (!failedWrite && random.nextInt(3) == 0) {
      // Its key need not be resolved for this, whatever happens to it in between.
      if (random.nextBoolean()) {
        deleteOrWriteConstant();
      }
      expireAt(table, row);
    }
  }

  private void deleteOrWriteConstant() {
    Cell cell = cell();
    switch (random.nextInt(3)) {
      case 0 -> delete();
      case 1 -> deleteRange();
      default -> {
        trace.add("write " + cell + " 3");
        tx.write(key(space, cell), 3);
        put(cell, 3L);
      }
    }
  }

  private void writeAt(int table, Twin<LazyLong> row) {
    Twin<? extends Lazy<?>> value = twins.anyValue();
    trace.add("write in " + table + " at " + row + " " + value);
    tx.write(lazyKey(table, row.future()), value.future());
    if (row.value() instanceof Long number) {
      put(new Cell(table, number), value.value());
    } else {
      failedWrite = true;
    }
  }

  private void delete() {
    Cell cell = cell();
    trace.add("delete " + cell);
    tx.delete(key(space, cell));
    put(cell, Missing.ABSENT);
  }

  private void deleteRange() {
    Cell from = new Cell(table(), random.nextInt(-3, ROWS));
    Cell to = new Cell(from.table, from.row + random.nextInt(ROWS));
    trace.add("delete from " + from + " to " + to);
    KeyRange range = KeyRange.between(key(space, from), key(space, to));
    tx.deleteRange(random.nextBoolean() ? range : range.reversed());
    state.subMap(from, to).clear();
    lifetimes.subMap(from, to).clear();
  }

  private void changeExpiry() {
    Cell cell = cell();
    switch (random.nextInt(5)) {
      case 0 -> persist(cell);
      case 1 -> expireAt(cell.table, twins.row());
      default -> {
        Lifetime lifetime = lifetime(cell.table);
        trace.add("expire " + cell + " " + lifetime);
        lifetime.giveTo(space, tx, cell);
        setLifetime(cell, lifetime);
      }
    }
  }

  private void persist(Cell cell) {
    trace.add("persist " + cell);
    tx.persist(key(space, cell));
    lifetimes.remove(cell);
  }

  private void expireAt(int table, Twin<LazyLong> row) {
    if (row.value() instanceof Long number) {
      Lifetime lifetime = lifetime(table);
      trace.add("expire in " + table + " at " + row + " " + lifetime);
      Cell cell = new Cell(table, number);
      lifetime.giveTo(space, tx, cell, lazyKey(table, row.future()));
      setLifetime(cell, lifetime);
    }
  }

  private Lifetime lifetime(int table) {
    boolean acts = table > 0 && random.nextBoolean();
    return new Lifetime(
        1 + random.nextLong(9), acts ? OptionalLong.of(random.nextLong()) : OptionalLong.empty());
  }

  private void setLifetime(Cell cell, Lifetime lifetime) {
    if (state.containsKey(cell)) {
      lifetimes.put(cell, lifetime);
    }
  }

  void expiresAt(Cell cell) {
    trace.add("expiresAt " + cell);
    Instant halfADayAgo = Instant.now().minus(Duration.ofHours(12));
    assertThat(tx.expiresAt(key(space, cell)).map(at -> Duration.between(halfADayAgo, at).toDays()))
        .isEqualTo(Optional.ofNullable(lifetimes.get(cell)).map(Lifetime::days));
  }

  private void put(Cell cell, Object value) {
    failedWrite |= value == Missing.ERROR;
    state.compute(cell, (same, old) -> value == Missing.ABSENT ? null : value);
    if (value == Missing.ABSENT) {
      lifetimes.remove(cell);
    }
  }

  private void require() {
    Twin<Condition> condition = twins.condition(2);
    // Most should hold, or few programs would commit.
    boolean turn = condition.value().equals(false) && random.nextInt(3) > 0;
    require(turn ? new Twin<>(condition.future().not(), true) : condition);
  }

  private void require(Twin<Condition> condition) {
    String label = "requirement " + trace.size();
    trace.add(label + " " + condition);
    Twin<? extends Lazy<?>> detail =
        (onlyTable >= 0 || !failedWrite) && random.nextBoolean() ? twins.anyValue() : null;
    if (detail == null) {
      tx.require(condition.future(), label);
    } else {
      tx.require(condition.future(), label, detail.future());
    }
    if (failedRequirement == null && !condition.value().equals(true)) {
      failedDetail = detail == null ? Missing.ABSENT : detail.value();
      failedRequirement = condition.value() == Missing.ERROR ? "error" : label;
    }
  }

  private <T> void observe(Twin<T> twin, Function<T, Object> observation) {
    trace.add("observe " + twin);
    Twins.assertGives(twin.value(), () -> observation.apply(twin.future()));
  }

  private void get() {
    Cell cell = cell();
    trace.add("get " + cell);
    assertThat(tx.get(key(space, cell)).map(Twins::plain))
        .isEqualTo(Optional.ofNullable(state.get(cell)));
  }

  private void readFutureKey() {
    int table = random.nextInt(TABLES);
    Twin<LazyLong> row = twins.row();
    trace.add("read in " + table + " at " + row);
    if (row.value() instanceof Long number) {
      twins.keep(
          tx.read(lazyKey(table, row.future())),
          state.getOrDefault(new Cell(table, number), Missing.ABSENT));
    } else {
      Twins.assertGives(Missing.ERROR, () -> tx.read(lazyKey(table, row.future())));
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

  private Twin<LazyValue> read() {
    if (held != null && random.nextInt(3) == 0) {
      return held;
    }
    Cell cell = cell();
    trace.add("read " + cell);
    Key key = key(space, cell);
    return twins.keep(
        random.nextBoolean() ? tx.read(key) : tx.readForUpdate(key),
        state.getOrDefault(cell, Missing.ABSENT));
  }

  private Cell cell() {
    return new Cell(table(), random.nextInt(ROWS));
  }

  private int table() {
    return onlyTable < 0 ? random.nextInt(TABLES) : onlyTable;
  }

  private LazyKey lazyKey(int table, LazyLong row) {
    return table == 0 ? space.lazyKey(row) : space.group(table).lazyKey(row);
  }

  static Key key(Space space, Cell cell) {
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
