package io.lsd.experiments.paper;

import io.lsd.bench.TextTable;
import io.lsd.experiments.Ratio;
import java.util.List;

/** The {@link RatioRow}s that have taken turns, as rows of text. */
record Ratios(TurnsFile turns) {
  static final List<String> HEADINGS =
      List.of(
          "Experiment",
          "Throughput of",
          "Here",
          "Paper",
          "Commits/s",
          "Baseline",
          "Runs",
          "Their range");

  List<List<String>> rows() {
    return RatioRow.ALL.stream()
        .flatMap(row -> turns.of(row.pair()).map(ratio -> cells(row, ratio)).stream())
        .toList();
  }

  String text() {
    TextTable table = new TextTable(2, HEADINGS.toArray(String[]::new));
    rows().forEach(cells -> table.row(cells.toArray(String[]::new)));
    return table.toString();
  }

  private static List<String> cells(RatioRow row, Ratio ratio) {
    return List.of(
        row.point().setting(),
        row.name(),
        ratio.text(),
        row.paper(),
        ratio.ourRate(),
        ratio.theirRate(),
        Integer.toString(ratio.ours().size()),
        ratio.range());
  }
}
