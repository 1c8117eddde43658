package io.lsd.experiments.paper;

import io.lsd.api.Database;
import io.lsd.bench.Load;
import io.lsd.bench.Report;
import io.lsd.experiments.Contest;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.Ratio;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/** Runs points. Each engine's servers start when they are first needed, and stay until the end. */
final class Session implements AutoCloseable {
  /** Warm servers need this much less for another style. */
  private static final int SHORT_WARMUPS = 3;

  private final EvaluationPlan plan;
  private final DataFolder data;
  private final ToIntFunction<PaperExperiment> scale;
  private final Consumer<String> progress;
  private final Map<String, EngineServers> clusters = new HashMap<>();
  private final Set<EngineVariant> warm = new HashSet<>();

  Session(
      EvaluationPlan plan,
      DataFolder data,
      ToIntFunction<PaperExperiment> scale,
      Consumer<String> progress) {
    this.plan = plan;
    this.data = data;
    this.scale = scale;
    this.progress = progress;
  }

  /** Fails if the stored data disagrees with the commits. */
  Report alone(Point point, Load load) throws IOException {
    return verified(serversOf(point), point, load);
  }

  Ratio inTurns(Pair pair, Contest contest) throws IOException {
    EngineServers ours = serversOf(pair.point());
    EngineServers theirs = serversOf(pair.baseline());
    List<List<Double>> rates =
        ours.use(
            first ->
                theirs.use(
                    second ->
                        contest.inTurns(
                            List.of(
                                entrant(pair.point(), ours, first),
                                entrant(pair.baseline(), theirs, second)))));
    return new Ratio(rates.get(0), rates.get(1));
  }

  private static Entrant entrant(Point point, EngineServers servers, Database database) {
    return new Entrant(
        point.setting() + ", on " + point.series(),
        () -> point.workload(database),
        point.clients(),
        false,
        servers.processes());
  }

  private EngineServers serversOf(Point point) throws IOException {
    PaperExperiment experiment = point.experiment();
    String engine = point.series().engine();
    String name = experiment.isTpcc() ? experiment + "-" + engine : engine;
    EngineServers servers = clusters.get(name);
    if (servers == null) {
      var directory =
          experiment.isTpcc()
              ? data.copy(experiment, scale.applyAsInt(experiment), name)
              : data.blank(name);
      servers = new EngineServers(engine, experiment.partitions(), directory, plan.roundTrip());
      clusters.put(name, servers);
      warmUp(servers, point, plan.warmup());
    } else if (!warm.contains(point.series())) {
      warmUp(servers, point, plan.warmup().dividedBy(SHORT_WARMUPS));
    }
    return servers;
  }

  private void warmUp(EngineServers servers, Point first, Duration length) {
    PaperExperiment experiment = first.experiment();
    progress.accept("warming up " + first.series() + " for " + experiment);
    Point busy =
        experiment.isTpcc()
            ? new Point(experiment, first.series(), experiment.peakClients())
            : new Point(PaperExperiment.ASSERT_PRIVATE, first.series(), 100);
    // The seed is no run's, so that no run finds its rows in a cache.
    verified(servers, busy, Load.threads(busy.clients(), Duration.ZERO, length.plusMillis(1), 0));
    warm.add(first.series());
  }

  private static Report verified(EngineServers servers, Point point, Load load) {
    Report report = servers.use(database -> point.measure(database, load));
    if (!report.verified()) {
      throw new IllegalStateException(
          "%s, on %s: the stored data disagrees with the commits: %s"
              .formatted(point.setting(), point.series(), report.problems().get(0)));
    }
    return report;
  }

  @Override
  public void close() throws IOException {
    clusters.values().forEach(EngineServers::close);
    data.deleteCopies();
  }
}
