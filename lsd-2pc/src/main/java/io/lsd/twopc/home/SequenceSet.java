package io.lsd.twopc.home;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A set of numbers that come nearly in order, kept as runs: its size is the number of gaps. */
final class SequenceSet {
  /** The last number of each run, by its first. */
  private final NavigableMap<Long, Long> runs = new TreeMap<>();

  boolean contains(long number) {
    Map.Entry<Long, Long> run = runs.floorEntry(number);
    return run != null && number <= run.getValue();
  }

  void add(long number) {
    Map.Entry<Long, Long> before = runs.floorEntry(number);
    if (before != null && number <= before.getValue()) {
      return;
    }
    Long lastAfter = number == Long.MAX_VALUE ? null : runs.remove(number + 1);
    long first = before != null && before.getValue() == number - 1 ? before.getKey() : number;
    runs.put(first, lastAfter == null ? number : lastAfter);
  }

  int runCount() {
    return runs.size();
  }
}
