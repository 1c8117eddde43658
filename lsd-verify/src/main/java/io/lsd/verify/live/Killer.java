package io.lsd.verify.live;

import io.lsd.bench.ServerProcesses;
import io.lsd.verify.history.Violation;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Kills, restarts and pauses servers while transactions are in flight. */
final class Killer implements Disturber {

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

  @Override
  public int done() {
    return kills;
  }

  @Override
  public void disturb(Round round) {
    int goal = Math.min(quota, kills + KILLS_PER_ROUND);
    while (kills < goal) {
      round.awaitCommits(COMMITS_BETWEEN_FAULTS + random.nextInt(4 * COMMITS_BETWEEN_FAULTS));
      if (random.nextInt(6) == 0) {
        pause(random.nextInt(partitions));
      }
      int first = random.nextInt(partitions);
      int count = random.nextInt(5) == 0 ? Math.min(partitions, goal - kills) : 1;
      int[] victims = IntStream.range(first, first + count).map(i -> i % partitions).toArray();
      IntStream.of(victims).forEach(this::kill);
      IntStream.of(victims).forEach(servers::restart);
    }
    round.awaitCommits(COMMITS_BETWEEN_FAULTS);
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

  @Override
  public String tally() {
    return String.format(Locale.ROOT, "%,d kills, %,d pauses", kills, pauses);
  }
}
