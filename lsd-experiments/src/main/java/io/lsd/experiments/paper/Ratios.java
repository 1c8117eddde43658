package io.lsd.experiments.paper;

import io.lsd.bench.TextTable;
import java.util.List;

/** The measured {@link RatioRow}s, as rows of text. */
record Ratios(ResultsFile results) {
  static final List<String> HEADINGS =
      List.of("Experiment", "Throughput of", "Here", "Paper", "Commits/s", "Baseline", "Runs");

  List<RatioRow> measured() {
    return RatioRow.ALL.stream().filter(row -> runs(row) > 0).toList();
  }

  List<List<String>> rows() {
    return measured().stream().map(this::cells).toList();
  }

  String text() {
    TextTable table = new TextTable(2, HEADINGS.toArray(String[]::new));
    rows().forEach(cells -> table.row(cells.toArray(String[]::new)));
    return table.toString();
  }

  private List<String> cells(RatioRow row) {
    double ours = results.median(row.point(), RunResult::commitsPerSecond);
    double baseline = results.median(row.baseline(), RunResult::commitsPerSecond);
    return List.of(
        row.point().setting(),
        row.name(),
        TextTable.ratio(ours, baseline),
        row.paper(),
        TextTable.number(ours, 0),
        TextTable.number(baseline, 0),
        Integer.toString(runs(row)));
  }

  private int runs(RatioRow row) {
    return Math.min(results.of(row.point()).size(), results.of(row.baseline()).size());
  }
}
