package io.lsd.experiments.paper;

import io.lsd.bench.TextTable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The TPC-C ratios with each engine at the client count at which it was fastest. A classic engine
 * peaks with few clients and loses ground with more, so these are lower than those at equal load.
 */
record PeakRatios(ResultsFile results) {
  static final List<String> HEADINGS =
      List.of(
          "Experiment",
          "Peak throughput of",
          "Here",
          "Commits/s",
          "Clients",
          "Baseline",
          "Clients");

  /** Only for engines that have run at several client counts. */
  List<List<String>> rows() {
    return RatioRow.ALL.stream()
        .filter(row -> row.point().experiment().isTpcc() && row.isAmongEngines())
        .filter(row -> line(row.point()).size() > 1 && line(row.baseline()).size() > 1)
        .map(this::cells)
        .toList();
  }

  /** A blank line and the table, or nothing if it has no rows. */
  String text() {
    List<List<String>> rows = rows();
    TextTable table = new TextTable(2, HEADINGS.toArray(String[]::new));
    rows.forEach(cells -> table.row(cells.toArray(String[]::new)));
    return rows.isEmpty() ? "" : "\n" + table;
  }

  private List<String> cells(RatioRow row) {
    Point ours = peak(row.point());
    Point baseline = peak(row.baseline());
    return List.of(
        ours.experiment().title(),
        row.name(),
        TextTable.ratio(rate(ours), rate(baseline)),
        TextTable.number(rate(ours), 0),
        Integer.toString(ours.clients()),
        TextTable.number(rate(baseline), 0),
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
