package io.lsd.tpcc;

import io.lsd.api.Key;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The violations that a check has found, of which it keeps the first few of each condition. */
final class Findings {
  private static final int KEPT_PER_CONDITION = 5;

  private final List<String> kept = new ArrayList<>();
  private final Map<String, Integer> counts = new LinkedHashMap<>();

  /** A violation of one of the specification's numbered conditions. */
  void add(int condition, Key row, String what) {
    add("condition " + condition, row, what);
  }

  void add(String condition, Key row, String what) {
    if (counts.merge(condition, 1, Integer::sum) <= KEPT_PER_CONDITION) {
      kept.add(condition + ": " + row + ": " + what);
    }
  }

  void expect(int condition, Key row, String name, long found, String source, long expected) {
    if (found != expected) {
      add(condition, row, mismatch(name, found, source, expected));
    }
  }

  void expect(String condition, Key row, String name, long found, String source, long expected) {
    if (found != expected) {
      add(condition, row, mismatch(name, found, source, expected));
    }
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>(kept);
    counts.forEach(
        (condition, count) -> {
          if (count > KEPT_PER_CONDITION) {
            lines.add(condition + ": and " + (count - KEPT_PER_CONDITION) + " more");
          }
        });
    return lines;
  }

  private static String mismatch(String name, long found, String source, long expected) {
    return name + " is " + found + ", but " + source + " is " + expected;
  }
}
