package io.lsd.bench.paper;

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
 * @param warmup how long new servers work before their first point
 * @param window how long one run of one point is measured
 * @param scalePercent of every data set, or null to leave it to {@code quick}
 */
public record Plan(
    Set<Experiment> experiments,
    boolean quick,
    boolean tableOnly,
    int runs,
    Duration warmup,
    Duration window,
    @Nullable Integer scalePercent) {

  /** One experiment's points, with the engines taking turns. */
  List<Point> points(Experiment experiment) {
    Set<Point> points = new TreeSet<>(Comparator.comparing(Point::x).thenComparing(Point::series));
    if (!tableOnly) {
      for (int x : experiment.xs(quick)) {
        experiment.series().forEach(series -> points.add(new Point(experiment, series, x)));
      }
    }
    Comparison.ALL.stream()
        .filter(row -> !tableOnly || row.isHeadline())
        .flatMap(row -> Stream.of(row.point(), row.baseline()))
        .filter(point -> point.experiment() == experiment)
        .forEach(points::add);
    return List.copyOf(points);
  }
}
