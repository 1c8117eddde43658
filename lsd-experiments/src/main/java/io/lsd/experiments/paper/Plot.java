package io.lsd.experiments.paper;

import io.lsd.experiments.Chart;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One of the paper's twelve plots. */
record Plot(PaperExperiment experiment, boolean aborts) {
  static final List<Plot> ALL =
      Stream.of(PaperExperiment.values())
          .flatMap(
              experiment ->
                  experiment.isTpcc()
                      ? Stream.of(new Plot(experiment, false))
                      : Stream.of(new Plot(experiment, false), new Plot(experiment, true)))
          .toList();

  private static final String THROUGHPUT = "Throughput (commits/s)";

  String title() {
    return experiment.title() + (experiment.isTpcc() ? "" : aborts ? ": aborts" : ": throughput");
  }

  /** Draws it into the folder, unless too little is measured to make a line. */
  Optional<Path> draw(ResultsFile results, Path folder) {
    List<Chart.Point> points = new ArrayList<>();
    for (EngineVariant series : experiment.series()) {
      results.line(experiment, series).forEach(point -> points.add(place(point, results)));
    }
    if (points.size() <= experiment.series().size()) {
      return Optional.empty();
    }
    String suffix = experiment.isTpcc() ? "" : aborts ? "-aborts" : "-throughput";
    Path png = folder.resolve(experiment + suffix + ".png");
    if (experiment.isTpcc()) {
      Chart.lines(png, title(), THROUGHPUT, "Mean latency, retries included (ms)", false, points);
    } else {
      String xLabel =
          experiment == PaperExperiment.HOTKEY
              ? "Transactions on the hot key (%)"
              : "log10 n: the condition is false once in n + 1 transactions";
      Chart.lines(
          png, title(), xLabel, aborts ? "Aborted attempts (%)" : THROUGHPUT, false, points);
    }
    return Optional.of(png);
  }

  private Chart.Point place(Point point, ResultsFile results) {
    String series = point.series().toString();
    double throughput = results.median(point, RunResult::commitsPerSecond);
    if (experiment.isTpcc()) {
      return new Chart.Point(series, throughput, results.median(point, RunResult::meanMillis));
    }
    double x = experiment == PaperExperiment.HOTKEY ? point.x() : Math.log10(point.x());
    return new Chart.Point(
        series, x, aborts ? results.median(point, RunResult::abortPercent) : throughput);
  }
}
