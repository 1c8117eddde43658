package io.lsd.raft.rig;

import io.lsd.raft.peer.Clock;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;

/** What happened under one seed, and what went wrong. Thread-safe. */
final class Journal {
  final long seed;
  final Queue<String> violations = new ConcurrentLinkedQueue<>();
  final Map<String, Long> counts = new ConcurrentSkipListMap<>();
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final long startMillis = Clock.nowMillis();

  Journal(long seed) {
    this.seed = seed;
  }

  void note(String format, Object... arguments) {
    lines.add("%7d ms  %s".formatted(Clock.nowMillis() - startMillis, format.formatted(arguments)));
  }

  void count(String what) {
    counts.merge(what, 1L, Long::sum);
  }

  void violation(String format, Object... arguments) {
    violations.add(format.formatted(arguments));
    note("VIOLATION: " + format, arguments);
  }

  boolean isClean() {
    return violations.isEmpty();
  }

  @Override
  public String toString() {
    return "seed %d: %s%n%s"
        .formatted(seed, isClean() ? "clean" : violations.peek(), String.join("\n", lines));
  }
}
