package io.lsd.experiments.paper;

import io.lsd.bench.TextTable;
import io.lsd.experiments.Ratio;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The TPC-C ratios with each engine at the client count at which it was fastest. A classic engine
 * peaks with few clients and loses ground with more, so these are lower than those at equal load.
 */
record PeakRatios(ResultsFile results, TurnsFile turns) {
  static final List<String> HEADINGS =
      List.of(
          "Experiment",
          "Peak throughput of",
          "Here",
          "Commits/s",
          "Clients",
          "Baseline",
          "Clients");

  /** The peaks that the runs alone show, of engines that have run at several client counts. */
  List<Pair> pairs() {
    return swept().map(this::peaks).toList();
  }

  /** Of the pairs that have taken turns. */
  List<List<String>> rows() {
    return swept()
        .flatMap(row -> turns.of(peaks(row)).map(ratio -> cells(row, ratio)).stream())
        .toList();
  }

  private Stream<RatioRow> swept() {
    return RatioRow.ALL.stream()
        .filter(row -> row.point().experiment().isTpcc() && row.isAmongEngines())
        .filter(row -> line(row.point()).size() > 1 && line(row.baseline()).size() > 1);
  }

  private Pair peaks(RatioRow row) {
    return new Pair(peak(row.point()), peak(row.baseline()));
  }

  /** A blank line and the table, or nothing if it has no rows. */
  String text() {
    List<List<String>> rows = rows();
    TextTable table = new TextTable(2, HEADINGS.toArray(String[]::new));
    rows.forEach(cells -> table.row(cells.toArray(String[]::new)));
    return rows.isEmpty() ? "" : "\n" + table;
  }

  private List<String> cells(RatioRow row, Ratio ratio) {
    Point ours = peak(row.point());
    Point baseline = peak(row.baseline());
    return List.of(
        ours.experiment().title(),
        row.name(),
        ratio.text(),
        ratio.ourRate(),
        Integer.toString(ours.clients()),
        ratio.theirRate(),
        Integer.toString(baseline.clients()));
  }

  private Point peak(Point point) {
    return Collections.max(line(point), Comparator.comparingDouble(this::rate));
  }

  private List<Point> line(Point point) {
    return results.line(point.experiment(), point.series());
  }

  private double rate(Point point) {
    return results.median(point, RunResult::commitsPerSecond);
  }
}
