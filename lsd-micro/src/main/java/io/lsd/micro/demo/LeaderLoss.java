package io.lsd.micro.demo;

import io.lsd.api.Database;
import io.lsd.bench.ServerProcesses;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * What the buyers noticed when the leader was killed.
 *
 * @param pause the longest time without a confirmed order
 */
record LeaderLoss(Duration pause, long errors) {
  private static final Duration TICK = Duration.ofMillis(250);
  private static final int CALM_TICKS = 3;
  private static final int BAR_WIDTH = 30;

  /** Kills the leader under load for good, and draws the orders of each tick until all is calm. */
  static LeaderLoss inflict(
      ServerProcesses servers, Database database, ItemForSale shop, int buyers, PrintWriter log) {
    int leader = servers.awaitHealthy(Duration.ofMinutes(2)).leaders().get(0);
    Traffic traffic = Traffic.start(database, List.of(shop), buyers, false);
    Duration pause;
    try (traffic) {
      traffic.awaitAnswers();
      long full = Math.max(1, ordersInTick(traffic));
      for (int tick = 0; tick < CALM_TICKS; tick++) {
        draw(traffic, full, log);
      }
      traffic.resetLongest();
      servers.kill(leader);
      log.println("  kill -9 of the leader");
      Duration killed = traffic.elapsed();
      while (!traffic.hasAnsweredAllSince(killed)) {
        draw(traffic, full, log);
      }
      pause = traffic.longestPause();
      log.println("  another member leads, and has served every buyer");
      for (int tick = 0; tick < CALM_TICKS; tick++) {
        draw(traffic, full, log);
      }
    }
    traffic.firstError().ifPresent(error -> log.println("  a buyer saw " + error));
    return new LeaderLoss(pause, traffic.errors());
  }

  private static long ordersInTick(Traffic traffic) {
    long before = traffic.orders();
    traffic.letRun(TICK);
    return traffic.orders() - before;
  }

  private static void draw(Traffic traffic, long full, PrintWriter log) {
    long orders = ordersInTick(traffic);
    String bar =
        "#".repeat((int) Math.min(BAR_WIDTH * 3 / 2, Math.ceil(1.0 * BAR_WIDTH * orders / full)));
    log.printf(
        Locale.ROOT,
        "  %5.2f s %,8d orders  %s%n",
        traffic.elapsed().toMillis() / 1000.0,
        orders,
        bar);
    log.flush();
  }
}
