package io.lsd.bench.turns;

import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.TaskSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs several loads, of which only one works at a time. Between its turns a side's clients start
 * nothing and its servers are frozen, so its compactions and compilations are paid for in its own
 * time. Transactions stay under way across the pause, which keeps their contention as it is and
 * makes their latencies meaningless.
 *
 * @param leadIn how long each side works before the first round
 * @param window how long each side works in each round
 */
public record Turns(int rounds, Duration leadIn, Duration window, long seed) {
  static final Duration TURN = Duration.ofMillis(100);

  /** With more, frozen members would miss their leader for as long as starts an election. */
  public static final int MOST_SIDES = 3;

  /** A side that cannot be frozen loses a part of each turn to its last transactions. */
  private static final Duration DRAINED_TURN = Duration.ofMillis(500);

  private static final Duration LONGEST_DRAIN = Duration.ofSeconds(70);
  private static final Duration POLL = Duration.ofNanos(200_000);
  private static final Duration UNTIL_STOPPED = Duration.ofDays(365);

  /**
   * One load.
   *
   * @param servers its own, to be frozen. With none, its turn lasts until its transactions end.
   */
  public record Side(
      TaskSource workload, int clients, boolean asynchronous, List<ProcessHandle> servers) {}

  /** For each side, its commits for each second of its own time, in each round. */
  public List<List<Double>> run(List<Side> sides) {
    Set<ProcessHandle> seen = new HashSet<>();
    if (!sides.stream().flatMap(side -> side.servers().stream()).allMatch(seen::add)) {
      throw new IllegalArgumentException("two sides cannot take turns at freezing one server");
    }
    boolean drains = sides.stream().anyMatch(side -> side.servers().isEmpty());
    Duration longest = drains ? DRAINED_TURN : TURN;
    Duration turn = window.compareTo(longest) < 0 ? window : longest;
    List<Player> players = new ArrayList<>();
    try {
      sides.forEach(side -> players.add(new Player(side, seed)));
      try (Freezer freezer = new Freezer()) {
        sides.forEach(side -> freezer.freeze(side.servers()));
        play(players, freezer, turn, leadIn);
        for (int round = 0; round < rounds; round++) {
          players.forEach(Player::beginRound);
          play(players, freezer, turn, window);
          players.forEach(Player::endRound);
        }
      } finally {
        players.forEach(Player::stop);
      }
      players.forEach(player -> player.driver.awaitEnd());
      return players.stream().map(player -> List.copyOf(player.rates)).toList();
    } finally {
      players.forEach(Player::stop);
      players.forEach(player -> player.driver.close());
    }
  }

  private static void play(List<Player> players, Freezer freezer, Duration turn, Duration each) {
    for (long played = 0; played < each.toNanos(); played += turn.toNanos()) {
      players.forEach(player -> player.play(freezer, turn));
    }
  }

  static void sleepUntil(long nanos) {
    while (nanos - System.nanoTime() > 0) {
      if (Thread.currentThread().isInterrupted()) {
        throw new IllegalStateException("the turns were interrupted");
      }
      LockSupport.parkNanos(nanos - System.nanoTime());
    }
  }

  private static final class Player {
    private final Side side;
    private final Gate gate;
    private final Driver driver;
    private final List<Double> rates = new ArrayList<>();
    private long commitsBefore;
    private long ownNanos;

    Player(Side side, long seed) {
      this.side = side;
      gate = new Gate(side.workload());
      Load load = new Load(side.clients(), side.asynchronous(), Duration.ZERO, UNTIL_STOPPED, seed);
      driver = Driver.start(gate, load);
    }

    void beginRound() {
      commitsBefore = driver.commits();
      ownNanos = 0;
    }

    void endRound() {
      rates.add(1e9 * (driver.commits() - commitsBefore) / ownNanos);
    }

    void play(Freezer freezer, Duration turn) {
      freezer.thaw(side.servers());
      long startNanos = System.nanoTime();
      gate.open();
      sleepUntil(startNanos + turn.toNanos());
      gate.shut();
      if (side.servers().isEmpty()) {
        drain();
      }
      ownNanos += System.nanoTime() - startNanos;
      freezer.freeze(side.servers());
      driver.throwAnyFailure();
    }

    private void drain() {
      long startNanos = System.nanoTime();
      while (gate.waiting() < side.clients()) {
        driver.throwAnyFailure();
        if (System.nanoTime() - startNanos > LONGEST_DRAIN.toNanos()) {
          throw new IllegalStateException(
              "transactions have no answer after %d s; check that the servers are up"
                  .formatted(LONGEST_DRAIN.toSeconds()));
        }
        sleepUntil(System.nanoTime() + POLL.toNanos());
      }
    }

    void stop() {
      driver.stop();
      gate.open();
    }
  }
}
