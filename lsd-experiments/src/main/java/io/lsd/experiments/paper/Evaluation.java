package io.lsd.experiments.paper;

import io.lsd.bench.Load;
import io.lsd.bench.Report;
import io.lsd.bench.Style;
import io.lsd.bench.TextTable;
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
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.IntStream;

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
    List<List<Task>> sessions = new ArrayList<>();
    List<Task> micro = new ArrayList<>();
    sessions.add(micro);
    for (PaperExperiment experiment : new TreeSet<>(plan.experiments())) {
      if (experiment.isTpcc()) {
        sessions.add(missing(experiment));
      } else {
        micro.addAll(missing(experiment));
      }
    }
    sessions.removeIf(List::isEmpty);
    total = sessions.stream().mapToInt(List::size).sum();
    for (List<Task> tasks : sessions) {
      measure(tasks);
      // Whoever interrupts a long evaluation finds a page of what has been measured.
      writePage();
    }
    Path page = sessions.isEmpty() ? writePage() : folder.resolve(HtmlReport.FILE);
    return new Ratios(results).text()
        + new PeakRatios(results).text()
        + "\nCharts and details: "
        + page
        + "\n";
  }

  private List<Task> missing(PaperExperiment experiment) {
    return IntStream.rangeClosed(1, plan.runs())
        .boxed()
        .flatMap(run -> plan.points(experiment).stream().map(point -> new Task(point, run)))
        .filter(task -> !results.has(task.point(), task.run()))
        .toList();
  }

  /** Measures points that share their data, with all their engines' servers up throughout. */
  private void measure(List<Task> tasks) throws IOException {
    PaperExperiment experiment = tasks.get(0).point().experiment();
    if (experiment.isTpcc()) {
      data.load(experiment, scale(experiment), progress);
    }
    Map<String, EngineServers> clusters = new HashMap<>();
    try {
      for (Task task : tasks) {
        EngineVariant series = task.point().series();
        if (!clusters.containsKey(series.engine())) {
          EngineServers cluster = start(experiment, series.engine());
          clusters.put(series.engine(), cluster);
          warmUp(cluster, task.point());
        }
      }
      for (Task task : tasks) {
        measure(Objects.requireNonNull(clusters.get(task.point().series().engine())), task);
      }
    } finally {
      clusters.values().forEach(EngineServers::close);
      data.deleteCopies();
    }
  }

  private EngineServers start(PaperExperiment experiment, String engine) throws IOException {
    Path directory =
        experiment.isTpcc() ? data.copy(experiment, scale(experiment), engine) : data.blank(engine);
    return new EngineServers(engine, experiment.partitions(), directory, plan.roundTrip());
  }

  private void warmUp(EngineServers cluster, Point first) {
    tell("warming up " + first.series().engine() + " for " + first.experiment());
    PaperExperiment experiment = first.experiment();
    Point busy =
        experiment.isTpcc()
            ? new Point(experiment, first.series(), experiment.peakClients())
            : new Point(PaperExperiment.ASSERT_PRIVATE, first.series(), 100);
    // The seed is no run's, so that no run finds its rows in a cache.
    Duration length = plan.warmup().plusMillis(1);
    verified(cluster, busy, Load.threads(busy.clients(), Duration.ZERO, length, 0));
  }

  private void measure(EngineServers cluster, Task task) throws IOException {
    Point point = task.point();
    Duration ramp = plan.window().dividedBy(WINDOWS_PER_RAMP);
    long seed =
        1_000_000L * task.run() + 2L * point.x() + (point.series().style() == Style.TUNED ? 1 : 0);
    Report report =
        verified(cluster, point, Load.threads(point.clients(), ramp, plan.window(), seed));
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

  private static Report verified(EngineServers cluster, Point point, Load load) {
    Report report = cluster.use(database -> point.measure(database, load));
    if (!report.verified()) {
      throw new IllegalStateException(
          "%s, on %s: the stored data disagrees with the commits: %s"
              .formatted(point.setting(), point.series(), report.problems().get(0)));
    }
    return report;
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
    return new HtmlReport(plan, results, datasets).write(folder);
  }

  private void tell(String what) {
    Duration elapsed = Duration.ofNanos(System.nanoTime() - startNanos);
    progress.printf(
        Locale.ROOT,
        "[%d/%d, %d:%02d] %s%n",
        done,
        total,
        elapsed.toMinutes(),
        elapsed.toSecondsPart(),
        what);
    progress.flush();
  }
}
