package io.lsd.experiments.paper;

import io.lsd.bench.Figures;
import io.lsd.bench.Report;
import io.lsd.tpcc.Summary;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * One run of one point.
 *
 * @param mixPercent the share of each of TPC-C's types in the commits, as text
 */
record RunResult(
    Point point,
    int run,
    int scalePercent,
    long windowMillis,
    double commitsPerSecond,
    double abortPercent,
    double meanMillis,
    double p99Millis,
    long gaveUp,
    String mixPercent) {
  static final String CSV_HEADER =
      "experiment,series,x,run,scale_percent,window_ms,commits_per_second,abort_percent,"
          + "mean_ms,p99_ms,gave_up,mix_percent";

  static RunResult of(Point point, int run, int scalePercent, Report report) {
    Figures total = report.measurement().total();
    StringJoiner mix = new StringJoiner(" / ");
    if (point.experiment().isTpcc()) {
      new Summary(report, OptionalLong.empty())
          .mixPercent()
          .values()
          .forEach(share -> mix.add(share.toString()));
    }
    return new RunResult(
        point,
        run,
        scalePercent,
        report.measurement().load().window().toMillis(),
        total.commitsPerSecond(),
        total.abortPercent(),
        total.meanMillis(),
        total.p99Millis(),
        total.gaveUp(),
        mix.toString());
  }

  /** Reads what {@link #csv} wrote, or throws {@link IllegalArgumentException}. */
  static RunResult parse(String line) {
    String[] cells = line.split(",", -1);
    if (cells.length != 12) {
      throw new IllegalArgumentException("it has " + cells.length + " columns, not 12");
    }
    Point point =
        new Point(
            named(PaperExperiment.values(), cells[0]),
            named(EngineVariant.values(), cells[1]),
            Integer.parseInt(cells[2]));
    return new RunResult(
        point,
        Integer.parseInt(cells[3]),
        Integer.parseInt(cells[4]),
        Long.parseLong(cells[5]),
        Double.parseDouble(cells[6]),
        Double.parseDouble(cells[7]),
        Double.parseDouble(cells[8]),
        Double.parseDouble(cells[9]),
        Long.parseLong(cells[10]),
        cells[11]);
  }

  String csv() {
    return String.format(
        Locale.ROOT,
        "%s,%s,%d,%d,%d,%d,%.1f,%.2f,%.3f,%.3f,%d,%s",
        point.experiment(),
        point.series(),
        point.x(),
        run,
        scalePercent,
        windowMillis,
        commitsPerSecond,
        abortPercent,
        meanMillis,
        p99Millis,
        gaveUp,
        mixPercent);
  }

  private static <T> T named(T[] all, String name) {
    return Stream.of(all)
        .filter(candidate -> candidate.toString().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("'" + name + "' is unknown"));
  }
}
