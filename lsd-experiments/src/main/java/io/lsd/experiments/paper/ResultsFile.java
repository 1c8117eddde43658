package io.lsd.experiments.paper;

import io.lsd.experiments.Median;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The CSV file of all runs so far, which is also the record that an evaluation resumes from. */
final class ResultsFile {
  private final Path file;
  private final Predicate<RunResult> comparable;
  private final List<RunResult> all = new ArrayList<>();

  /** Rows that are not {@code comparable} stay in the file, but count for nothing. */
  ResultsFile(Path file, Predicate<RunResult> comparable) throws IOException {
    this.file = file;
    this.comparable = comparable;
    List<String> lines =
        Files.exists(file) ? Files.readAllLines(file) : List.of(RunResult.CSV_HEADER);
    if (lines.isEmpty() || !lines.get(0).equals(RunResult.CSV_HEADER)) {
      throw new IllegalStateException(file + " has other columns: choose another output folder");
    }
    for (int index = 1; index < lines.size(); index++) {
      try {
        if (!lines.get(index).isBlank()) {
          all.add(RunResult.parse(lines.get(index)));
        }
      } catch (IllegalArgumentException damaged) {
        throw new IllegalStateException(
            "cannot resume from line %d of %s (%s): delete the line to measure it again"
                .formatted(index + 1, file, damaged.getMessage()),
            damaged);
      }
    }
  }

  /** Replaces the file in one step, so that an interruption leaves no half line. */
  void add(RunResult result) throws IOException {
    all.add(result);
    Path next = file.resolveSibling(file.getFileName() + ".new");
    Files.write(
        next,
        Stream.concat(Stream.of(RunResult.CSV_HEADER), all.stream().map(RunResult::csv)).toList());
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  boolean has(Point point, int run) {
    return of(point).stream().anyMatch(result -> result.run() == run);
  }

  /** The point's runs, slowest first. */
  List<RunResult> of(Point point) {
    return all.stream()
        .filter(comparable.and(result -> result.point().equals(point)))
        .sorted(Comparator.comparingDouble(RunResult::commitsPerSecond))
        .toList();
  }

  /** The measured points of one line, from left to right. */
  List<Point> line(PaperExperiment experiment, EngineVariant series) {
    return all.stream()
        .filter(comparable)
        .map(RunResult::point)
        .filter(point -> point.experiment() == experiment && point.series() == series)
        .distinct()
        .sorted(Comparator.comparingInt(Point::x))
        .toList();
  }

  /** Over the runs of a point that has some. */
  double median(Point point, ToDoubleFunction<RunResult> figure) {
    return Median.of(of(point), figure);
  }
}
