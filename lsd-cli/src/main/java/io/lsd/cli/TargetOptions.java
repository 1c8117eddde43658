package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.bench.Report;
import io.lsd.bench.Scratch;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where a workload runs: on the cluster that the user names, or else on temporary servers. */
final class TargetOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Mixin ConnectOptions connection;

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description = "Of the temporary servers: occ, 2pl, occ-lsd or 2pl-lsd. Default: occ-lsd.")
  @Nullable String engine;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      converter = Ranges.Partitions.class,
      description = "How many partitions the temporary servers have. Default: 1.")
  @Nullable Integer partitions;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Replicas.class,
      description = "Start a replicated cluster of R members. Default: 1, no replication.")
  @Nullable Integer replicas;

  @Option(
      names = "--server-heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "Heap of each temporary server, as 256m. LSD_JAVA_OPTS reaches them too.")
  @Nullable String heap;

  @Option(
      names = "--servers",
      paramLabel = "one|each",
      description =
          "Without replicas: one temporary server for all partitions, or one for each. Default: each; for a sale, one.")
  @Nullable Servers servers;

  @Mixin RoundTripOption roundTrip;

  enum Servers {
    ONE,
    EACH
  }

  private int defaultPartitions = 1;
  private Servers defaultServers = Servers.EACH;
  private Supplier<Database> connector = () -> connection.connect();
  private final List<Database> opened = new ArrayList<>();

  /** Changes what is started if the options do not say. */
  void defaultToOneServer(int partitions) {
    defaultPartitions = partitions;
    defaultServers = Servers.ONE;
  }

  /** For work under way: another client of the same cluster, which is closed with the first. */
  Database connectAgain() {
    Database database = connector.get();
    opened.add(database);
    return database;
  }

  /** Runs the work on the database, and then closes it and any servers that were started. */
  <T> T withDatabase(Function<Database, T> work) {
    return withServers((database, servers) -> work.apply(database));
  }

  /** The same for work that also wants the temporary servers, if there are any. */
  <T> T withServers(BiFunction<Database, Optional<ServerProcesses>, T> work) {
    if (connection.isGiven()) {
      if (engine != null
          || partitions != null
          || replicas != null
          || servers != null
          || heap != null
          || !roundTrip.time.isZero()) {
        throw new ParameterException(
            command.commandLine(),
            "--engine, --partitions, --replicas, --servers, --server-heap and --rtt are for temporary servers; leave them out with --connect");
      }
      return connected(work, Optional.empty());
    }
    ServerSpec spec =
        ServerSpec.of(
                engineName(command, engine),
                Objects.requireNonNullElse(partitions, defaultPartitions))
            .withOneServer(Objects.requireNonNullElse(servers, defaultServers) == Servers.ONE)
            .withReplicas(replicaCount())
            .withRoundTrip(roundTrip.time);
    ClientOptions defaults = ClientOptions.defaults();
    Duration deadline = connection.deadline;
    ClientOptions options = deadline == null ? defaults : defaults.withDeadline(deadline);
    Scratch.syncWarning().ifPresent(command.commandLine().getErr()::println);
    try (ServerProcesses started = ServerProcesses.start(spec.withHeap(heap))) {
      connector = () -> Lsd.connect(started.addresses(), options);
      return connected(work, Optional.of(started));
    }
  }

  private <T> T connected(
      BiFunction<Database, Optional<ServerProcesses>, T> work, Optional<ServerProcesses> started) {
    try {
      return work.apply(connectAgain(), started);
    } finally {
      opened.forEach(Database::close);
      opened.clear();
    }
  }

  /** Adds the number of replicas and the round trip to a report, where they are not the default. */
  Report describe(Report report) {
    Report described = replicaCount() == 1 ? report : report.with("replicas", replicaCount());
    return roundTrip.time.isZero()
        ? described
        : described.with("rtt_ms", roundTrip.time.toNanos() / 1e6);
  }

  private int replicaCount() {
    return Objects.requireNonNullElse(replicas, 1);
  }

  static String engineName(CommandSpec command, @Nullable String engine) {
    try {
      return (engine == null ? Engine.OCC_LSD : Engine.named(engine)).name();
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(command.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }
}
