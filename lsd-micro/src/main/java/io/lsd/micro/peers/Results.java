package io.lsd.micro.peers;

import io.lsd.bench.Chart;
import io.lsd.bench.Figures;
import io.lsd.bench.Table;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the comparison found, as tables, CSV and charts. */
record Results(List<Series> all) {
  /** The load at which LSD meets its peers, if the sweep has it. */
  private static final int USUAL_CLIENTS = 64;

  String figures() {
    Table table =
        new Table(
            1, "", "clients", "commits/s", "slowest", "fastest", "aborts", "p50 ms", "p99 ms");
    for (Series series : byStore()) {
      DoubleSummaryStatistics rates =
          series.rounds().stream().mapToDouble(Figures::commitsPerSecond).summaryStatistics();
      table.row(
          series.form().toString(),
          Table.number(series.clients(), 0),
          Table.number(series.rate(), 0),
          Table.number(rates.getMin(), 0),
          Table.number(rates.getMax(), 0),
          Table.number(series.median(Figures::abortPercent), 1) + "%",
          Table.number(series.median(Figures::p50Millis), 2),
          Table.number(series.median(Figures::p99Millis), 2));
    }
    return table.toString();
  }

  /** LSD's figures over its peers'. A peer that did not run has no rows. */
  String ratios() {
    int many = headlineClients();
    Table table = new Table(2, "LSD", "against", "commits/s", "p99");
    Form[] scripts = {Form.REDIS_SCRIPT, Form.REDIS_SHARED};
    Optional<Series> require = best(many, Form.LSD_REQUIRE);
    Optional<Series> asynchronous = best(Form.LSD_ASYNCHRONOUS);
    ratio(table, require, best(many, Form.LSD_UNREPLICATED));
    ratio(table, asynchronous, best(Form.LSD_UNREPLICATED_ASYNCHRONOUS));
    alikeAndAtBest(table, require, scripts);
    ratio(table, asynchronous, best(Form.REDIS_PIPELINED));
    ratio(table, require, best(Form.POSTGRES_STATEMENT, Form.POSTGRES_INTERACTIVE));
    alikeAndAtBest(table, require, Form.ETCD_PUT);
    ratio(table, asynchronous, best(Form.ETCD_ASYNCHRONOUS));
    alikeAndAtBest(table, require, Form.ETCD_SWAP);
    alikeAndAtBest(table, require, Form.LSD_CLASSIC);
    alikeAndAtBest(
        table, best(many, Form.LSD_INTERACTIVE), Form.POSTGRES_INTERACTIVE, Form.REDIS_WATCH);
    if (many != 1) {
      ratio(table, best(1, Form.LSD_REQUIRE), best(1, scripts));
    }
    return table.toString();
  }

  /** Against the best of some forms with as many clients, and with any number if that is better. */
  private void alikeAndAtBest(Table table, Optional<Series> lsd, Form... forms) {
    int many = headlineClients();
    ratio(table, lsd, best(many, forms));
    ratio(table, lsd, best(forms).filter(peer -> peer.clients() != many));
  }

  private static void ratio(Table table, Optional<Series> lsd, Optional<Series> peer) {
    if (lsd.isPresent() && peer.isPresent()) {
      table.row(
          lsd.get().toString(),
          peer.get().toString(),
          Table.ratio(lsd.get().rate(), peer.get().rate()),
          Table.ratio(lsd.get().median(Figures::p99Millis), peer.get().median(Figures::p99Millis)));
    }
  }

  /** One line for each run. */
  String csv() {
    StringBuilder csv =
        new StringBuilder(
            "store,form,clients,round,commits_per_second,abort_percent,mean_ms,p50_ms,p99_ms,gave_up\n");
    for (Series series : byStore()) {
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
            .sorted(Comparator.comparingDouble(Series::rate).reversed())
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
    List<Integer> swept = all.stream().filter(s -> s.form().blocks()).map(Series::clients).toList();
    return swept.contains(USUAL_CLIENTS) ? USUAL_CLIENTS : Collections.max(swept);
  }

  private List<Series> byStore() {
    Comparator<Series> byName = Comparator.comparing(series -> series.form().store);
    return all.stream()
        .sorted(byName.thenComparing(Series::form).thenComparing(Series::clients))
        .toList();
  }

  private Optional<Series> best(Form... forms) {
    return fastest(all.stream(), forms);
  }

  private Optional<Series> best(int clients, Form... forms) {
    return fastest(all.stream().filter(series -> series.clients() == clients), forms);
  }

  private static Optional<Series> fastest(Stream<Series> among, Form... forms) {
    return among
        .filter(series -> List.of(forms).contains(series.form()))
        .max(Comparator.comparingDouble(Series::rate));
  }
}
