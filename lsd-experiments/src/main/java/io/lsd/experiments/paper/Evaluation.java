package io.lsd.experiments.paper;

import io.lsd.bench.Load;
import io.lsd.bench.Report;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Contest;
import io.lsd.experiments.Ratio;
import io.lsd.tpcc.Dataset;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures the paper's Figure 7 and Figure 8. Runs a {@link EvaluationPlan} in an output folder,
 * measuring only what the folder does not have yet.
 */
public final class Evaluation {
  /** At this scale 32 warehouses load about as fast as one at full size. */
  private static final int QUICK_SCALE_PERCENT = 3;

  /** Warm servers still need a moment until the clients are spread as they will stay. */
  private static final int WINDOWS_PER_RAMP = 4;

  private final EvaluationPlan plan;
  private final Path folder;
  private final PrintWriter progress;
  private final DataFolder data;
  private final ResultsFile results;
  private final TurnsFile turns;
  private final long startNanos = System.nanoTime();
  private int done;
  private int total;

  private record Task(Point point, int run) {}

  private Evaluation(EvaluationPlan plan, Path root, PrintWriter progress) throws IOException {
    this.plan = plan;
    this.progress = progress;
    folder = Files.createDirectories(plan.resultsFolder(root));
    data = new DataFolder(root.resolve("data"));
    results = new ResultsFile(folder.resolve("results.csv"), this::isComparable);
    turns = new TurnsFile(folder.resolve("turns.csv"), plan, this::scale);
  }

  /** Returns the table of ratios as text, with the path of the page. */
  public static String run(EvaluationPlan plan, Path root, PrintWriter progress) {
    try (FileChannel channel =
            FileChannel.open(
                Files.createDirectories(root).resolve("lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        FileLock lock = channel.tryLock()) {
      if (lock == null) {
        throw new IllegalStateException("another evaluation is using " + root + ": wait for it");
      }
      return new Evaluation(plan, root.toAbsolutePath(), progress).run();
    } catch (IOException failure) {
      throw new UncheckedIOException(
          "cannot use the output folder " + root + ": " + failure, failure);
    }
  }

  private String run() throws IOException {
    // The microbenchmarks share their servers.
    List<PaperExperiment> chosen = plan.experiments().stream().sorted().toList();
    List<List<PaperExperiment>> groups = new ArrayList<>();
    groups.add(chosen.stream().filter(experiment -> !experiment.isTpcc()).toList());
    chosen.stream().filter(PaperExperiment::isTpcc).forEach(one -> groups.add(List.of(one)));
    total = chosen.stream().mapToInt(one -> missing(one).size() + missingPairs(one).size()).sum();
    for (List<PaperExperiment> group : groups) {
      if (group.stream().anyMatch(one -> !missing(one).isEmpty() || !missingPairs(one).isEmpty())) {
        measure(group);
        // Whoever interrupts a long evaluation finds a page of what has been measured.
        writePage();
      }
    }
    Path page = total == 0 ? writePage() : folder.resolve(HtmlReport.FILE);
    return new Ratios(turns).text()
        + new PeakRatios(results, turns).text()
        + "\nCharts and details: "
        + page
        + "\n";
  }

  private List<Task> missing(PaperExperiment experiment) {
    return IntStream.rangeClosed(1, plan.runs())
        .boxed()
        .flatMap(run -> plan.points(experiment).stream().map(point -> new Task(point, run)))
        .filter(task -> !plan.ratiosOnly() && !results.has(task.point(), task.run()))
        .toList();
  }

  private List<Pair> missingPairs(PaperExperiment experiment) {
    Stream<Pair> peaks =
        new PeakRatios(results, turns)
            .pairs().stream().filter(pair -> pair.point().experiment() == experiment);
    return Stream.concat(plan.pairs(experiment).stream(), peaks)
        .distinct()
        .filter(pair -> turns.of(pair).isEmpty())
        .toList();
  }

  /** The runs alone come first, since they show where the peaks are. */
  private void measure(List<PaperExperiment> group) throws IOException {
    try (Session session = new Session(plan, data, this::scale, this::tell)) {
      for (PaperExperiment experiment : group) {
        load(experiment);
        for (Task task : missing(experiment)) {
          measure(session, task);
        }
        for (Pair pair : missingPairs(experiment)) {
          load(pair.point().experiment());
          measure(session, pair);
        }
      }
    }
  }

  private void load(PaperExperiment experiment) throws IOException {
    if (experiment.isTpcc()) {
      data.load(experiment, scale(experiment), progress);
    }
  }

  private void measure(Session session, Pair pair) throws IOException {
    // Each pair has inputs of its own, so that none finds its rows in a cache.
    long seed = -1L - done;
    Ratio ratio = session.inTurns(pair, new Contest(plan.runs(), plan.window(), seed, progress));
    turns.add(pair, ratio);
    done++;
    tell(
        "%s, %s in turns with %s: %s"
            .formatted(
                pair.point().setting(),
                pair.point().series(),
                pair.baseline().series(),
                ratio.text()));
  }

  private void measure(Session session, Task task) throws IOException {
    Point point = task.point();
    Duration ramp = plan.window().dividedBy(WINDOWS_PER_RAMP);
    long seed =
        1_000_000L * task.run() + 2L * point.x() + (point.series().style() == Style.TUNED ? 1 : 0);
    Report report = session.alone(point, Load.threads(point.clients(), ramp, plan.window(), seed));
    RunResult result = RunResult.of(point, task.run(), scale(point.experiment()), report);
    results.add(result);
    done++;
    tell(
        "%s, %s, run %d: %s commits/s"
            .formatted(
                point.setting(),
                point.series(),
                task.run(),
                TextTable.number(result.commitsPerSecond(), 0)));
  }

  private int scale(PaperExperiment experiment) {
    if (!experiment.isTpcc()) {
      return Dataset.FULL_SCALE;
    }
    boolean shrink =
        plan.quick()
            && experiment.hasLargeDataset()
            && !data.isLoaded(experiment, Dataset.FULL_SCALE);
    return Objects.requireNonNullElse(
        plan.scalePercent(), shrink ? QUICK_SCALE_PERCENT : Dataset.FULL_SCALE);
  }

  private boolean isComparable(RunResult result) {
    return result.windowMillis() == plan.window().toMillis()
        && result.scalePercent() == scale(result.point().experiment());
  }

  private Path writePage() throws IOException {
    List<String> datasets = new ArrayList<>();
    for (PaperExperiment experiment : PaperExperiment.values()) {
      int scale = scale(experiment);
      if (experiment.isTpcc() && data.isLoaded(experiment, scale)) {
        String seconds = TextTable.number(data.loadSeconds(experiment, scale), 1);
        datasets.add(
            experiment + ": " + experiment.dataset(scale) + ", loaded in " + seconds + " s");
      }
    }
    return new HtmlReport(plan, results, turns, datasets).write(folder);
  }

  private void tell(String what) {
    Duration elapsed = Duration.ofNanos(System.nanoTime() - startNanos);
    progress.printf(
        Locale.ROOT,
        "[%d/%d, %d:%02d] %s%n",
        done,
        Math.max(done, total),
        elapsed.toMinutes(),
        elapsed.toSecondsPart(),
        what);
    progress.flush();
  }
}
