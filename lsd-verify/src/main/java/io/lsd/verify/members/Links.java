package io.lsd.verify.members;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * The directions between members, each named by its address, in which bytes are late or do not
 * pass. As with TCP, what was sent meanwhile arrives when a cut heals. Thread-safe.
 */
final class Links {
  /** Who is on no side of any link. */
  static final String ANYONE = "";

  private record Direction(String from, String to) {}

  private final Set<Direction> cut = new HashSet<>();
  private final Map<Direction, Integer> delays = new HashMap<>();

  synchronized void cut(String from, String to) {
    cut.add(new Direction(from, to));
  }

  /**
   * Holds whatever is sent for a quarter to all of that time. Each connection keeps its order, but
   * one overtakes another.
   */
  synchronized void delay(String from, String to, int longestMillis) {
    delays.put(new Direction(from, to), longestMillis);
  }

  /** What is being delayed stays late, and so arrives among newer messages. */
  synchronized void heal() {
    cut.clear();
    delays.clear();
    notifyAll();
  }

  /** Returns when what is sent now may arrive. */
  void cross(String from, String to) throws InterruptedException {
    int longestMillis = awaitOpen(new Direction(from, to));
    if (longestMillis > 0) {
      TimeUnit.MILLISECONDS.sleep(
          ThreadLocalRandom.current().nextInt(longestMillis / 4, longestMillis + 1));
    }
  }

  private synchronized int awaitOpen(Direction direction) throws InterruptedException {
    while (cut.contains(direction)) {
      wait();
    }
    return delays.getOrDefault(direction, 0);
  }
}
