package io.lsd.experiments;

import io.lsd.bench.Figures;
import io.lsd.bench.TextTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Measures ratios one after the other, and prints them as a table. */
public final class RatioTable {
  private final Contest contest;
  private final boolean ratiosOnly;
  private final TextTable table;

  /** Unless only ratios are wanted, each side also runs alone once, for its latency. */
  public RatioTable(Contest contest, boolean ratiosOnly) {
    this.contest = contest;
    this.ratiosOnly = ratiosOnly;
    List<String> headings =
        new ArrayList<>(List.of("LSD", "against", "ratio", "rounds", "ours/s", "theirs/s"));
    if (!ratiosOnly) {
      headings.addAll(List.of("our p99 ms", "their p99 ms"));
    }
    table = new TextTable(2, headings.toArray(String[]::new));
  }

  /** Adds a row for each rival. */
  public void measure(Entrant ours, List<Entrant> rivals) {
    Map<Entrant, Ratio> ratios = contest.against(ours, rivals);
    List<String> ourLatency = latency(ours);
    ratios.forEach(
        (rival, ratio) -> {
          List<String> cells = new ArrayList<>(List.of(ours.name(), rival.name()));
          cells.addAll(List.of(ratio.text(), ratio.range(), ratio.ourRate(), ratio.theirRate()));
          cells.addAll(ourLatency);
          cells.addAll(latency(rival));
          table.row(cells.toArray(String[]::new));
        });
  }

  private List<String> latency(Entrant entrant) {
    if (ratiosOnly) {
      return List.of();
    }
    Figures alone = entrant.alone(contest.window().dividedBy(5), contest.window(), contest.seed());
    return List.of(TextTable.number(alone.p99Millis(), 2));
  }

  @Override
  public String toString() {
    return contest.describe()
        + " Every reply is synced, and the data of every run verified.\n\n"
        + table;
  }
}
