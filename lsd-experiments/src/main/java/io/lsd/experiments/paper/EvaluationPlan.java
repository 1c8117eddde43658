package io.lsd.experiments.paper;

import io.lsd.bench.TextTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to measure, and for how long.
 *
 * @param quick whether to take fewer points, and to shrink large data sets that are not loaded yet
 * @param tableOnly whether to leave out the points that only the charts need
 * @param clients at which TPC-C runs besides those of the table; null to leave it to the flags
 * @param warmup how long new servers work before their first point
 * @param window how long one run of one point is measured
 * @param scalePercent of every data set, or null to leave it to {@code quick}
 * @param roundTrip is added between clients and servers
 * @param ratiosOnly whether to leave out the runs alone, which give the charts and the latencies
 */
public record EvaluationPlan(
    Set<PaperExperiment> experiments,
    boolean quick,
    boolean tableOnly,
    @Nullable List<Integer> clients,
    int runs,
    Duration warmup,
    Duration window,
    @Nullable Integer scalePercent,
    Duration roundTrip,
    boolean ratiosOnly) {
  /** Runs that cannot be compared get folders of their own. */
  Path resultsFolder(Path root) {
    Path folder = roundTrip.isZero() ? root : root.resolve("rtt-" + TextTable.millis(roundTrip));
    return quick ? folder.resolve("quick") : folder;
  }

  /** One experiment's points, in the order in which they run alone. */
  List<Point> points(PaperExperiment experiment) {
    Set<Point> points = new TreeSet<>(Comparator.comparing(Point::x).thenComparing(Point::series));
    if (clients != null && experiment.isTpcc()) {
      addAll(points, experiment, clients);
    } else if (!tableOnly) {
      addAll(points, experiment, experiment.xs(quick));
    }
    RatioRow.ALL.stream()
        .filter(row -> !tableOnly || row.isHeadline())
        .flatMap(row -> Stream.of(row.point(), row.baseline()))
        .filter(point -> point.experiment() == experiment)
        .forEach(points::add);
    return List.copyOf(points);
  }

  /** The pairs of the table that this plan has, and whose baseline is of that experiment. */
  List<Pair> pairs(PaperExperiment experiment) {
    return RatioRow.ALL.stream()
        .filter(row -> !tableOnly || row.isHeadline())
        .filter(row -> row.baseline().experiment() == experiment)
        .filter(row -> experiments.contains(row.point().experiment()))
        .map(RatioRow::pair)
        .toList();
  }

  /** The lines of the plots, and those that only the table has, whose peaks are wanted too. */
  private static void addAll(Set<Point> points, PaperExperiment experiment, List<Integer> xs) {
    Stream<EngineVariant> inTable =
        RatioRow.ALL.stream()
            .filter(row -> row.isAmongEngines() && row.point().experiment() == experiment)
            .flatMap(row -> Stream.of(row.point().series(), row.baseline().series()));
    Stream.concat(experiment.series().stream(), inTable)
        .forEach(series -> xs.forEach(x -> points.add(new Point(experiment, series, x))));
  }
}
