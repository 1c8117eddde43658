package io.lsd.bench.paper;

import io.lsd.bench.Table;
import java.util.List;

/** The measured {@link Comparison}s, as rows of text. */
record Ratios(Results results) {
  static final List<String> HEADINGS =
      List.of("Experiment", "Throughput of", "Here", "Paper", "Commits/s", "Baseline", "Runs");

  List<Comparison> measured() {
    return Comparison.ALL.stream().filter(row -> runs(row) > 0).toList();
  }

  List<List<String>> rows() {
    return measured().stream().map(this::cells).toList();
  }

  String text() {
    Table table = new Table(2, HEADINGS.toArray(String[]::new));
    rows().forEach(cells -> table.row(cells.toArray(String[]::new)));
    return table.toString();
  }

  private List<String> cells(Comparison row) {
    double ours = results.median(row.point(), Result::commitsPerSecond);
    double baseline = results.median(row.baseline(), Result::commitsPerSecond);
    return List.of(
        row.point().setting(),
        row.name(),
        Table.ratio(ours, baseline),
        row.paper(),
        Table.number(ours, 0),
        Table.number(baseline, 0),
        Integer.toString(runs(row)));
  }

  private int runs(Comparison row) {
    return Math.min(results.of(row.point()).size(), results.of(row.baseline()).size());
  }
}
