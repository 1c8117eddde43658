package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.bench.PartitionLeaders;
import io.lsd.bench.Scratch;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
import io.lsd.bench.Transactor;
import io.lsd.client.Lsd;
import io.lsd.micro.Branching;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Runs a scenario on temporary servers while buyers order one hot item on each partition, and then
 * checks the books.
 *
 * @param buyers how many checkouts are under way, at least one for each partition
 * @param asynchronous whether a completion starts a buyer's next checkout, in place of a thread
 */
public record ScenarioRunner(ServerSpec spec, int buyers, boolean asynchronous, Duration warmup) {
  /** For a member to catch up while the load goes on. */
  static final Duration LONGEST_RECOVERY = Duration.ofMinutes(20);

  /** Returns whether the books balance, and no caller saw an error. */
  public boolean run(Scenario scenario, PrintWriter out, PrintWriter log) {
    try (Scratch scratch = new Scratch();
        ServerProcesses servers = ServerProcesses.start(scenario.prepare(spec, scratch.folder()));
        Database database = Lsd.connect(servers.addresses())) {
      out.printf(
          "checkout, engine %s, %spartitions %s, %s %s%n%n",
          spec.engine(),
          spec.isReplicated() ? "members " + spec.replicas() + ", " : "",
          spec.partitions(),
          asynchronous ? "in flight" : "clients",
          buyers);
      out.flush();
      List<ItemForSale> shops = open(database);
      Traffic traffic = Traffic.start(database, shops, buyers, asynchronous);
      try (traffic) {
        log.println("warming up");
        traffic.letRun(warmup);
        traffic.awaitAnswers();
        scenario.run(servers, traffic, out, log);
      }
      out.println("Errors that callers saw: " + TextTable.count(traffic.errors()) + ".");
      traffic.firstError().ifPresent(error -> out.println("  the first: " + error));
      out.flush();
      log.println("verifying");
      List<String> problems = disagreements(database, shops);
      out.printf(
          "%s with the %s commits of the run.%n",
          problems.isEmpty()
              ? "Verified: the stored data agrees"
              : "FAILED: the stored data disagrees",
          TextTable.count(traffic.orders()));
      problems.forEach(problem -> out.println("  " + problem));
      return problems.isEmpty() && traffic.errors() == 0;
    }
  }

  private List<ItemForSale> open(Database database) {
    Transactor transactor = new Transactor(database, Style.TUNED);
    KeySpace keys = KeySpace.fresh();
    List<ItemForSale> shops =
        IntStream.range(0, spec.partitions())
            .mapToObj(number -> new ItemForSale(transactor, keys, number, Branching.AT_COMMIT))
            .toList();
    shops.forEach(shop -> shop.supply(Ledger.PLENTY));
    return shops;
  }

  private static List<String> disagreements(Database database, List<ItemForSale> shops) {
    return shops.stream()
        .flatMap(shop -> shop.ledger().disagreements(database.snapshot(shop::books)).stream())
        .toList();
  }

  /** Waits until the cluster is healthy and its leaders have stopped moving. */
  static PartitionLeaders awaitSettled(ServerProcesses servers) {
    long startNanos = System.nanoTime();
    PartitionLeaders before = servers.awaitHealthy(LONGEST_RECOVERY);
    while (System.nanoTime() - startNanos < LONGEST_RECOVERY.toNanos()) {
      PartitionLeaders now = servers.awaitHealthy(LONGEST_RECOVERY);
      if (now.equals(before)) {
        return now;
      }
      before = now;
    }
    throw new IllegalStateException(
        "the leaders still change after " + LONGEST_RECOVERY.toMinutes() + " minutes");
  }

  static String seconds(Duration time) {
    return TextTable.number(time.toNanos() / 1e9, 2) + " s";
  }

  static String rate(long commits, Duration time) {
    return TextTable.number(commits * 1e9 / time.toNanos(), 0);
  }
}
