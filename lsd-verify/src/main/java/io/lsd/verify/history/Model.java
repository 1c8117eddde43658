package io.lsd.verify.history;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What steps on numbers mean when one transaction runs at a time: a map and plain arithmetic. */
final class Model {
  private final NavigableMap<Integer, List<Long>> cells;

  /** For each cell that expires, in how many days. */
  private final NavigableMap<Integer, List<Long>> expiries;

  private final boolean holdsLists;

  Model() {
    this(Map.of(), Map.of(), false);
  }

  Model(Model before) {
    this(before.cells, before.expiries, before.holdsLists);
  }

  Model(Map<Integer, List<Long>> cells, Map<Integer, List<Long>> expiries, boolean holdsLists) {
    this.cells = new TreeMap<>(cells);
    this.expiries = new TreeMap<>(expiries);
    this.holdsLists = holdsLists;
  }

  NavigableMap<Integer, List<Long>> expiries() {
    return expiries;
  }

  NavigableMap<Integer, List<Long>> cells() {
    return cells;
  }

  /**
   * Runs the steps until one saw something else than it should have, and returns that one, right.
   */
  Optional<Operation> firstCorrection(List<Operation> steps) {
    for (Operation step : steps) {
      Operation right = run(step);
      if ((step.values() != null || step.answer() != null) && !step.equals(right)) {
        return Optional.of(right);
      }
    }
    return Optional.empty();
  }

  private Operation run(Operation step) {
    List<Integer> keys = step.keys();
    long number = step.number();
    return switch (step.action()) {
      case GET, GET_ALONE, PEEK, RESOLVE -> step.saw(get(keys));
      case SCAN -> step.saw(scan(step));
      case GET_AT -> step.saw(get(List.of(pointee(step))));
      case ASK, ASSUME, REQUIRE, WHEN -> step.answered(sum(keys) >= number);
      case ASK_EACH -> step.answered(keys.stream().allMatch(key -> value(key) >= number));
      case ASK_ANY -> step.answered(keys.stream().anyMatch(key -> value(key) >= number));
      case GO_ON_IF_TRUE, GIVE_UP -> step;
      case PUT -> put(step, step.key(0), number);
      case ADD -> put(step, step.key(0), value(step.key(0)) + number);
      case SUM -> put(step, step.key(0), sum(keys.subList(1, keys.size())) % number);
      case PUT_AT -> put(step, pointee(step), value(step.key(1)) + 1);
      case DELETE -> copy(step, null);
      case COPY -> copy(step, cells.get(step.key(1)));
      case DIVIDE ->
          value(step.key(1)) == 0
              ? step.answered(false)
              : put(step, step.key(0), number / value(step.key(1))).answered(true);
      case SIGN, SIGN_APART -> put(step, step.key(0), value(step.key(0)) + 1).saw(get(keys));
      case DELETE_RANGE -> deleteRange(step);
      case EXPIRE -> expire(step, cells.containsKey(step.key(0)) ? List.of(number) : null);
      case PERSIST -> expire(step, null);
      case DAYS_LEFT -> step.saw(new TreeMap<>(expiries.subMap(step.key(0), step.key(0) + 1)));
      case HOLD -> expire(step, cells.containsKey(step.key(0)) ? List.of(0L) : null);
      case APPEND ->
          copy(
              step,
              Stream.concat(cells.getOrDefault(step.key(0), List.of()).stream(), Stream.of(number))
                  .toList());
    };
  }

  private Map<Integer, List<Long>> get(List<Integer> keys) {
    Map<Integer, List<Long>> found = new TreeMap<>(cells);
    found.keySet().retainAll(keys);
    return found;
  }

  private Map<Integer, List<Long>> scan(Operation step) {
    NavigableSet<Integer> range =
        cells.navigableKeySet().subSet(step.key(0), true, step.key(1), false);
    Set<Integer> ordered = step.number() < 0 ? range.descendingSet() : range;
    return get(ordered.stream().limit(Math.abs(step.number())).toList());
  }

  private Operation put(Operation step, int key, long value) {
    cells.put(key, List.of(value));
    return step;
  }

  private Operation copy(Operation step, @Nullable List<Long> value) {
    cells.compute(step.key(0), (key, old) -> value);
    return value == null ? expire(step, null) : step;
  }

  private Operation expire(Operation step, @Nullable List<Long> days) {
    expiries.compute(step.key(0), (key, old) -> days);
    return step;
  }

  private Operation deleteRange(Operation step) {
    cells.subMap(step.key(0), step.key(1)).clear();
    expiries.subMap(step.key(0), step.key(1)).clear();
    return step;
  }

  private int pointee(Operation step) {
    return Math.floorMod(value(step.key(0)), (int) step.number());
  }

  private long sum(List<Integer> keys) {
    return keys.stream().mapToLong(this::value).sum();
  }

  private long value(int key) {
    return holdsLists
        ? cells.getOrDefault(key, List.of()).size()
        : cells.getOrDefault(key, List.of(0L)).get(0);
  }

  @Override
  public String toString() {
    return cells + (expiries.isEmpty() ? "" : " with days left " + expiries);
  }
}
