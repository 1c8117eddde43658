package io.lsd.verify.live;

import io.lsd.bench.ServerProcesses;
import io.lsd.verify.history.Violation;
import java.util.Random;
import java.util.stream.IntStream;

/** Kills, restarts and pauses servers while transactions are in flight. */
final class Killer {
  /** So that each kill hits a cluster that is at work again. */
  private static final int COMMITS_BETWEEN_KILLS = 40;

  private static final int KILLS_PER_ROUND = 5;

  private final ServerProcesses servers;
  private final int partitions;
  private final int quota;
  private final Random random;
  private int kills;
  private int pauses;

  Killer(ServerProcesses servers, int partitions, int quota, Random random) {
    this.servers = servers;
    this.partitions = partitions;
    this.quota = quota;
    this.random = random;
  }

  boolean isDone() {
    return kills == quota;
  }

  /** Strikes a few times, and leaves all servers running. */
  void disturb(Round round) {
    int goal = Math.min(quota, kills + KILLS_PER_ROUND);
    while (kills < goal) {
      round.awaitCommits(COMMITS_BETWEEN_KILLS + random.nextInt(4 * COMMITS_BETWEEN_KILLS));
      if (random.nextInt(6) == 0) {
        pause(random.nextInt(partitions));
      }
      int first = random.nextInt(partitions);
      int count = random.nextInt(5) == 0 ? Math.min(partitions, goal - kills) : 1;
      int[] victims = IntStream.range(first, first + count).map(i -> i % partitions).toArray();
      IntStream.of(victims).forEach(this::kill);
      IntStream.of(victims).forEach(servers::restart);
    }
    round.awaitCommits(COMMITS_BETWEEN_KILLS);
  }

  private void kill(int partition) {
    // A restart would hide that the server had died by itself.
    if (!servers.process(partition).isAlive()) {
      throw new Violation(
          "partition " + partition + " stopped by itself: " + servers.process(partition).output());
    }
    servers.kill(partition);
    kills++;
  }

  private void pause(int partition) {
    servers.pause(partition);
    Verifier.sleep(random.nextInt(1500));
    servers.resume(partition);
    pauses++;
    Verifier.sleep(random.nextInt(100));
  }

  int kills() {
    return kills;
  }

  int pauses() {
    return pauses;
  }
}
