package io.lsd.verify.history;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * Checks that a history of appends to lists is strictly serializable, in time about linear in its
 * size. Every element is appended once, so a list shows the order of its writers, and a read, a
 * scan or a condition on a length shows between which two of them its reader belongs.
 */
public final class ListChecker {
  private record Append(RecordedTransaction call, int key, int position) {}

  private final Map<Long, Append> appends = new HashMap<>();
  private final NavigableMap<Integer, List<Long>> lists;
  private final Map<Long, RecordedTransaction> effective = new LinkedHashMap<>();
  private final Precedence precedence;

  /**
   * Throws a {@link Violation} unless a serial order explains the history.
   *
   * @param audit a read of every list, after all other calls
   */
  public static void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    new ListChecker(history, audit).check();
  }

  /**
   * Throws a {@link Violation} if an attempt read a list that was taken back. Attempts that did not
   * commit may have seen a mix of states, but only of durable ones.
   */
  public static void checkDurable(List<List<Operation>> attempts, RecordedTransaction audit) {
    Map<Integer, List<Long>> lists = audit.values();
    for (List<Operation> steps : attempts) {
      Set<Long> own = new HashSet<>();
      for (Operation step : steps) {
        if (step.action() == OperationKind.APPEND) {
          own.add(step.number());
        } else if (step.values() != null) {
          for (Map.Entry<Integer, List<Long>> read : step.values().entrySet()) {
            List<Long> list = lists.getOrDefault(read.getKey(), List.of());
            List<Long> seen = read.getValue().stream().filter(e -> !own.contains(e)).toList();
            if (!startsWith(list, seen)) {
              throw new Violation(
                  "list " + read.getKey() + " ended as " + list + ", yet a client saw " + steps);
            }
          }
        }
      }
    }
  }

  private static boolean startsWith(List<Long> list, List<Long> start) {
    return start.size() <= list.size() && start.equals(list.subList(0, start.size()));
  }

  private ListChecker(List<RecordedTransaction> history, RecordedTransaction audit) {
    lists = audit.values();
    for (RecordedTransaction call : history) {
      for (int i = 0; i < call.steps().size(); i++) {
        Operation step = call.steps().get(i);
        if (step.action() == OperationKind.APPEND) {
          appends.put(step.number(), new Append(call, step.key(0), i));
        }
      }
      if (call.outcome().isValidated()) {
        effective.put(call.id(), call);
      }
    }
    Set<Long> stored = new HashSet<>();
    lists.forEach((key, list) -> list.forEach(element -> admit(key, element, stored)));
    for (RecordedTransaction call : effective.values()) {
      for (Operation step : call.steps()) {
        boolean written =
            step.action() == OperationKind.APPEND && call.outcome() != Outcome.REFUSED;
        if (written && !stored.contains(step.number())) {
          throw new Violation("the write " + step + " was lost: " + call);
        }
      }
    }
    precedence = new Precedence(effective.values());
  }

  /** An element that is stored proves that its writer committed. */
  private void admit(int key, long element, Set<Long> stored) {
    Append append = appends.get(element);
    String subject = "list " + key + " holds " + element;
    if (append == null || append.key != key) {
      throw new Violation(subject + ", which nobody appended to it");
    }
    if (!stored.add(element)) {
      throw new Violation(subject + " twice: " + append.call);
    }
    if (append.call.outcome() == Outcome.FAILED || append.call.outcome() == Outcome.REFUSED) {
      throw new Violation(
          subject + ", whose writer was told that it wrote nothing: " + append.call);
    }
    effective.put(append.call.id(), append.call);
  }

  private void check() {
    lists.forEach(this::orderWriters);
    for (RecordedTransaction call : effective.values()) {
      Map<Integer, List<Long>> own = new HashMap<>();
      for (Operation step : call.steps()) {
        if (step.action() == OperationKind.APPEND) {
          own.computeIfAbsent(step.key(0), key -> new ArrayList<>()).add(step.number());
        } else if (step.values() != null) {
          for (int key : covered(step, step.values())) {
            List<Long> seen = step.values().getOrDefault(key, List.of());
            placeRead(call, key, seen, own.getOrDefault(key, List.of()));
          }
        } else if (step.answer() != null) {
          placeAnswer(call, step, step.answer(), own);
        }
      }
    }
    precedence.check();
  }

  private void orderWriters(int key, List<Long> list) {
    for (int i = 1; i < list.size(); i++) {
      long earlier = list.get(i - 1);
      long later = list.get(i);
      Append first = append(earlier);
      Append second = append(later);
      if (first.call.id() != second.call.id() || first.position > second.position) {
        precedence.add(
            first.call, second.call, () -> "list " + key + " has " + earlier + " before " + later);
      }
    }
  }

  /** The keys of which the step saw the value or the absence. */
  private Collection<Integer> covered(Operation step, Map<Integer, List<Long>> seen) {
    if (step.action() != OperationKind.SCAN) {
      return step.keys();
    }
    NavigableSet<Integer> keys = new TreeSet<>(lists.subMap(step.key(0), step.key(1)).keySet());
    keys.addAll(seen.keySet());
    if (seen.size() < Math.abs(step.number())) {
      return keys;
    }
    return step.number() > 0
        ? keys.headSet(Collections.max(seen.keySet()), true)
        : keys.tailSet(Collections.min(seen.keySet()), true);
  }

  private void placeRead(RecordedTransaction reader, int key, List<Long> seen, List<Long> own) {
    int length = seen.size() - own.size();
    if (length < 0 || !seen.subList(length, seen.size()).equals(own)) {
      throw new Violation("a read of list " + key + " missed its own appends: " + reader);
    }
    List<Long> list = list(key);
    if (!startsWith(list, seen.subList(0, length))) {
      throw new Violation("list " + key + " ended as " + list + " and was never as in " + reader);
    }
    atLeast(reader, key, length);
    fewerThan(reader, key, length + 1);
  }

  private void placeAnswer(
      RecordedTransaction asker, Operation step, boolean holds, Map<Integer, List<Long>> own) {
    boolean saysOfEach =
        step.keys().size() == 1 || holds == (step.action() == OperationKind.ASK_EACH);
    if (saysOfEach) {
      for (int key : step.keys()) {
        int length = (int) step.number() - own.getOrDefault(key, List.of()).size();
        if (holds) {
          atLeast(asker, key, length);
        } else {
          fewerThan(asker, key, length);
        }
      }
    }
  }

  private void atLeast(RecordedTransaction reader, int key, int length) {
    if (length > list(key).size()) {
      throw new Violation("list " + key + " never had " + length + " elements, as in " + reader);
    }
    if (length > 0) {
      long element = list(key).get(length - 1);
      precedence.add(
          append(element).call, reader, () -> "the other saw its " + element + " in list " + key);
    }
  }

  private void fewerThan(RecordedTransaction reader, int key, int length) {
    if (length <= 0) {
      throw new Violation("a condition on list " + key + " missed its own appends: " + reader);
    }
    if (length <= list(key).size()) {
      long element = list(key).get(length - 1);
      RecordedTransaction writer = append(element).call;
      if (writer.id() != reader.id()) {
        precedence.add(reader, writer, () -> "it saw list " + key + " without " + element);
      }
    }
  }

  private List<Long> list(int key) {
    return lists.getOrDefault(key, List.of());
  }

  private Append append(long element) {
    return requireNonNull(appends.get(element));
  }
}
