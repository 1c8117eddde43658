package io.lsd.experiments.peers;

import io.lsd.bench.Figures;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Chart;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the runs alone found, as tables, CSV and charts. */
record PeerResults(List<Rounds> all) {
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

  private List<Rounds> byStore() {
    Comparator<Rounds> byName = Comparator.comparing(series -> series.form().store);
    return all.stream()
        .sorted(byName.thenComparing(Rounds::form).thenComparing(Rounds::clients))
        .toList();
  }

  private Optional<Rounds> best(Form form) {
    return all.stream()
        .filter(series -> series.form() == form)
        .max(Comparator.comparingDouble(Rounds::rate));
  }
}
