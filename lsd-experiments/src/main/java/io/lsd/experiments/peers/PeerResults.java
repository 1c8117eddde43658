package io.lsd.experiments.peers;

import io.lsd.bench.Figures;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Chart;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the comparison found, as tables, CSV and charts. */
record PeerResults(List<Rounds> all) {
  /** The load at which LSD meets its peers, if the sweep has it. */
  private static final int USUAL_CLIENTS = 64;

  String figures() {
    TextTable table =
        new TextTable(
            1, "", "clients", "commits/s", "slowest", "fastest", "aborts", "p50 ms", "p99 ms");
    for (Rounds series : byStore()) {
      DoubleSummaryStatistics rates =
          series.rounds().stream().mapToDouble(Figures::commitsPerSecond).summaryStatistics();
      table.row(
          series.form().toString(),
          TextTable.number(series.clients(), 0),
          TextTable.number(series.rate(), 0),
          TextTable.number(rates.getMin(), 0),
          TextTable.number(rates.getMax(), 0),
          TextTable.number(series.median(Figures::abortPercent), 1) + "%",
          TextTable.number(series.median(Figures::p50Millis), 2),
          TextTable.number(series.median(Figures::p99Millis), 2));
    }
    return table.toString();
  }

  /** LSD's figures over its peers'. A peer that did not run has no rows. */
  String ratios() {
    int many = headlineClients();
    TextTable table = new TextTable(2, "LSD", "against", "commits/s", "p99");
    Form[] scripts = {Form.REDIS_SCRIPT, Form.REDIS_SHARED};
    Optional<Rounds> require = best(many, Form.LSD_REQUIRE);
    Optional<Rounds> asynchronous = best(Form.LSD_ASYNCHRONOUS);
    ratio(table, require, best(many, Form.LSD_UNREPLICATED));
    ratio(table, asynchronous, best(Form.LSD_UNREPLICATED_ASYNCHRONOUS));
    for (int clients : sweptClients()) {
      ratio(table, best(clients, Form.LSD_REQUIRE), best(clients, scripts));
    }
    ratio(table, require, best(scripts).filter(peer -> peer.clients() != many));
    ratio(table, asynchronous, best(Form.REDIS_PIPELINED));
    ratio(table, require, best(Form.POSTGRES_STATEMENT, Form.POSTGRES_INTERACTIVE));
    alikeAndAtBest(table, require, Form.ETCD_PUT);
    ratio(table, asynchronous, best(Form.ETCD_ASYNCHRONOUS));
    alikeAndAtBest(table, require, Form.ETCD_SWAP);
    alikeAndAtBest(table, require, Form.LSD_CLASSIC);
    alikeAndAtBest(
        table, best(many, Form.LSD_INTERACTIVE), Form.POSTGRES_INTERACTIVE, Form.REDIS_WATCH);

    return table.toString();
  }

  /** Against the best of some forms with as many clients, and with any number if that is better. */
  private void alikeAndAtBest(TextTable table, Optional<Rounds> lsd, Form... forms) {
    int many = headlineClients();
    ratio(table, lsd, best(many, forms));
    ratio(table, lsd, best(forms).filter(peer -> peer.clients() != many));
  }

  private static void ratio(TextTable table, Optional<Rounds> lsd, Optional<Rounds> peer) {
    if (lsd.isPresent() && peer.isPresent()) {
      table.row(
          lsd.get().toString(),
          peer.get().toString(),
          TextTable.ratio(lsd.get().rate(), peer.get().rate()),
          TextTable.ratio(
              lsd.get().median(Figures::p99Millis), peer.get().median(Figures::p99Millis)));
    }
  }

  /** One line for each run. */
  String csv() {
    StringBuilder csv =
        new StringBuilder(
            "store,form,clients,round,commits_per_second,abort_percent,mean_ms,p50_ms,p99_ms,gave_up\n");
    for (Rounds series : byStore()) {
      for (int round = 0; round < series.rounds().size(); round++) {
        Figures run = series.rounds().get(round);
        csv.append(
            String.format(
                Locale.ROOT,
                "%s,%s,%d,%d,%.1f,%.2f,%.3f,%.3f,%.3f,%d\n",
                series.form().store,
                series.form().variant,
                series.clients(),
                round + 1,
                run.commitsPerSecond(),
                run.abortPercent(),
                run.meanMillis(),
                run.p50Millis(),
                run.p99Millis(),
                run.gaveUp()));
      }
    }
    return csv.toString();
  }

  void drawBest(Path png) {
    List<Chart.Bar> bars =
        Stream.of(Form.values())
            .flatMap(form -> best(form).stream())
            .sorted(Comparator.comparingDouble(Rounds::rate).reversed())
            .map(series -> new Chart.Bar("", series.toString(), Math.rint(series.rate())))
            .toList();
    Chart.bars(png, "Synced checkouts of one hot item, each form at its best", "commits/s", bars);
  }

  void drawSweep(Path png) {
    List<Chart.Point> points =
        byStore().stream()
            .filter(series -> series.form().blocks())
            .map(at -> new Chart.Point(at.form().toString(), at.clients(), at.rate()))
            .toList();
    Chart.lines(png, "Synced checkouts of one hot item", "clients", "commits/s", true, points);
  }

  private int headlineClients() {
    List<Integer> swept = sweptClients();
    return swept.isEmpty() || swept.contains(USUAL_CLIENTS)
        ? USUAL_CLIENTS
        : Collections.max(swept);
  }

  private List<Integer> sweptClients() {
    return all.stream()
        .filter(series -> series.form().blocks())
        .map(Rounds::clients)
        .distinct()
        .sorted()
        .toList();
  }

  private List<Rounds> byStore() {
    Comparator<Rounds> byName = Comparator.comparing(series -> series.form().store);
    return all.stream()
        .sorted(byName.thenComparing(Rounds::form).thenComparing(Rounds::clients))
        .toList();
  }

  private Optional<Rounds> best(Form... forms) {
    return fastest(all.stream(), forms);
  }

  private Optional<Rounds> best(int clients, Form... forms) {
    return fastest(all.stream().filter(series -> series.clients() == clients), forms);
  }

  private static Optional<Rounds> fastest(Stream<Rounds> among, Form... forms) {
    return among
        .filter(series -> List.of(forms).contains(series.form()))
        .max(Comparator.comparingDouble(Rounds::rate));
  }
}
