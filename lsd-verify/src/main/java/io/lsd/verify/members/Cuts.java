package io.lsd.verify.members;

import java.util.HashSet;
import java.util.Set;

/**
 * The directions in which no byte passes between members, each named by its address. As with TCP,
 * what was sent meanwhile arrives when the cut heals. Thread-safe.
 */
final class Cuts {
  /** Who is on no side of any cut. */
  static final String ANYONE = "";

  private record Direction(String from, String to) {}

  private final Set<Direction> cut = new HashSet<>();

  synchronized void cut(String from, String to) {
    cut.add(new Direction(from, to));
  }

  synchronized void heal() {
    cut.clear();
    notifyAll();
  }

  synchronized void awaitOpen(String from, String to) throws InterruptedException {
    while (cut.contains(new Direction(from, to))) {
      wait();
    }
  }
}
