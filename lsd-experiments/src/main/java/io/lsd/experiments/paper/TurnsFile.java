package io.lsd.experiments.paper;

import io.lsd.experiments.Ratio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The CSV file of the pairs that have taken turns, which an evaluation also resumes from. */
final class TurnsFile {
  private static final String HEADER =
      "experiment,series,x,scale_percent,"
          + "baseline_experiment,baseline_series,baseline_x,baseline_scale_percent,"
          + "window_ms,rounds,commits_per_second,baseline_commits_per_second";
  private static final int KEY_COLUMNS = 10;

  private final Path file;
  private final EvaluationPlan plan;
  private final ToIntFunction<PaperExperiment> scale;
  private final Map<String, Ratio> ratios = new LinkedHashMap<>();

  /** Rows of another scale, window or number of rounds stay in the file, but count for nothing. */
  TurnsFile(Path file, EvaluationPlan plan, ToIntFunction<PaperExperiment> scale)
      throws IOException {
    this.file = file;
    this.plan = plan;
    this.scale = scale;
    List<String> lines = Files.exists(file) ? Files.readAllLines(file) : List.of(HEADER);
    if (lines.isEmpty() || !lines.get(0).equals(HEADER)) {
      throw new IllegalStateException(file + " has other columns: choose another output folder");
    }
    for (int index = 1; index < lines.size(); index++) {
      try {
        if (!lines.get(index).isBlank()) {
          parse(List.of(lines.get(index).split(",", -1)));
        }
      } catch (IllegalArgumentException damaged) {
        throw new IllegalStateException(
            "cannot resume from line %d of %s (%s): delete the line to measure it again"
                .formatted(index + 1, file, damaged.getMessage()),
            damaged);
      }
    }
  }

  private void parse(List<String> cells) {
    if (cells.size() != KEY_COLUMNS + 2) {
      throw new IllegalArgumentException("it has " + cells.size() + " columns");
    }
    Ratio ratio = new Ratio(rates(cells.get(KEY_COLUMNS)), rates(cells.get(KEY_COLUMNS + 1)));
    int rounds = Integer.parseInt(cells.get(KEY_COLUMNS - 1));
    if (ratio.ours().size() != rounds || ratio.theirs().size() != rounds) {
      throw new IllegalArgumentException("it lacks a rate for each of its rounds");
    }
    ratios.put(String.join(",", cells.subList(0, KEY_COLUMNS)), ratio);
  }

  Optional<Ratio> of(Pair pair) {
    return Optional.ofNullable(ratios.get(key(pair)));
  }

  /** Replaces the file in one step, so that an interruption leaves no half line. */
  void add(Pair pair, Ratio ratio) throws IOException {
    // As it will be read, so that a resumed evaluation prints the same.
    ratios.put(key(pair), new Ratio(rates(cell(ratio.ours())), rates(cell(ratio.theirs()))));
    List<String> lines = new ArrayList<>(List.of(HEADER));
    ratios.forEach(
        (key, each) -> lines.add(key + "," + cell(each.ours()) + "," + cell(each.theirs())));
    Path next = Files.write(file.resolveSibling(file.getFileName() + ".new"), lines);
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private String key(Pair pair) {
    return "%s,%s,%s,%s"
        .formatted(key(pair.point()), key(pair.baseline()), plan.window().toMillis(), plan.runs());
  }

  private String key(Point point) {
    return "%s,%s,%s,%s"
        .formatted(
            point.experiment(), point.series(), point.x(), scale.applyAsInt(point.experiment()));
  }

  private static String cell(List<Double> rates) {
    return rates.stream()
        .map(rate -> String.format(Locale.ROOT, "%.1f", rate))
        .collect(Collectors.joining(" "));
  }

  private static List<Double> rates(String cell) {
    return Stream.of(cell.split(" ", -1)).map(Double::parseDouble).toList();
  }
}
