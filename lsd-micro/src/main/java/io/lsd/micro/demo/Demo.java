package io.lsd.micro.demo;

import io.lsd.api.Database;
import io.lsd.bench.Load;
import io.lsd.bench.RunListener;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import io.lsd.tools.progress.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import me.tongfei.progressbar.ProgressBar;

/**
 * Holds the same sale on a temporary server of each engine, and tells the story.
 *
 * @param replicas how many members serve it; if several, their leader is killed in each sale
 */
public record Demo(Load load, int replicas, PrintWriter out, Progress progress) {
  private static final int BAR_WIDTH = 50;

  /** Returns whether the books of both sales are right. */
  public boolean run() {
    out.printf(
        Locale.ROOT,
        """
        A flash sale: %d buyers, one kettle model, every order synced to disk.
        Each checkout tests the stock, lowers it and takes the next order number.
        After the rush the shop is down to %d kettles, and they fight for those.

        """,
        load.clients(),
        Sale.LAST_UNITS);
    if (replicas > 1) {
      out.printf(
          "%s members keep the books, and in the middle of each sale their leader is killed.%n%n",
          replicas);
    }
    out.flush();
    Sale classic =
        hold("occ", "Classic (occ): reads the stock, and starts again if it has changed");
    Sale lazy = hold("occ-lsd", "Lazy (occ-lsd): leaves the stock a future until the commit");
    out.print(comparison(classic, lazy));
    out.println();
    double fastest = Math.max(classic.rush().commitsPerSecond(), lazy.rush().commitsPerSecond());
    out.println("  classic " + bar(classic, fastest));
    out.println("  lazy    " + bar(lazy, fastest));
    out.println();
    out.printf(
        "The lazy engine took %s as many orders a second.%n",
        TextTable.ratio(lazy.rush().commitsPerSecond(), classic.rush().commitsPerSecond()));
    classic.problems().forEach(problem -> out.println("FAILED on occ: " + problem));
    lazy.problems().forEach(problem -> out.println("FAILED on occ-lsd: " + problem));
    boolean verified = classic.problems().isEmpty() && lazy.problems().isEmpty();
    if (verified) {
      out.println(
          "Books checked: both sold out, nothing was oversold, no order number is missing.");
    }
    return verified;
  }

  private Sale hold(String engine, String title) {
    PrintWriter log = progress.err();
    progress.tell(title);
    try (ServerProcesses servers =
            ServerProcesses.start(ServerSpec.of(engine, 1).withReplicas(replicas));
        Database database = Lsd.connect(servers.addresses());
        ProgressBar bar = progress.time("  Selling", load.warmup().plus(load.window()))) {
      Sale sale =
          Sale.hold(
              database,
              load,
              progress.bars() ? advancing(bar) : RunListener.lines(log),
              shop -> {
                bar.close();
                return replicas == 1
                    ? Optional.empty()
                    : Optional.of(LeaderLoss.inflict(servers, database, shop, load.clients(), log));
              });
      progress.tell(
          String.format(Locale.ROOT, "  closed after %,d orders%n", sale.ledger().orders()));
      return sale;
    }
  }

  private static RunListener advancing(ProgressBar bar) {
    return (run, elapsed, commits) -> {
      String phase = elapsed.compareTo(run.warmup()) < 0 ? ", warming up" : "";
      bar.setExtraMessage(String.format(Locale.ROOT, "%,d orders%s", commits, phase))
          .stepTo(Math.min(elapsed.toMillis(), bar.getMax()));
    };
  }

  private static String comparison(Sale classic, Sale lazy) {
    TextTable table = new TextTable(1, "", "classic", "      lazy");
    BiConsumer<String, Function<Sale, String>> row =
        (name, cell) -> table.row("  " + name, cell.apply(classic), cell.apply(lazy));
    row.accept("orders a second", sale -> TextTable.number(sale.rush().commitsPerSecond(), 0));
    row.accept("median latency", sale -> TextTable.number(sale.rush().p50Millis(), 1) + " ms");
    row.accept("p99 latency", sale -> TextTable.number(sale.rush().p99Millis(), 1) + " ms");
    row.accept("attempts aborted", sale -> TextTable.number(sale.rush().abortPercent(), 1) + "%");
    if (lazy.loss().isPresent()) {
      row.accept(
          "pause without a leader",
          sale ->
              TextTable.number(sale.loss().orElseThrow().pause().toMillis() / 1000.0, 2) + " s");
      row.accept(
          "errors that buyers saw", sale -> TextTable.count(sale.loss().orElseThrow().errors()));
    }
    table.row();
    row.accept("kettles offered", sale -> TextTable.count(sale.ledger().supplied()));
    row.accept("kettles in stored orders", sale -> TextTable.count(sale.books().unitsOrdered()));
    row.accept("kettles left", sale -> TextTable.count(sale.books().stock()));
    row.accept("orders confirmed", sale -> TextTable.count(sale.ledger().orders()));
    row.accept("orders stored", sale -> TextTable.count(sale.books().orders()));
    row.accept("highest order number", sale -> TextTable.count(sale.books().numbers().getMax()));
    return table.toString();
  }

  private static String bar(Sale sale, double fastest) {
    return "#".repeat((int) Math.ceil(BAR_WIDTH * sale.rush().commitsPerSecond() / fastest));
  }
}
