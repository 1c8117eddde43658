package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.bench.ServerSpec;
import io.lsd.cc.engine.Engine;
import io.lsd.verify.history.HistoryFile;
import io.lsd.verify.history.Violation;
import io.lsd.verify.live.RestoreVerifier;
import io.lsd.verify.live.Verifier;
import io.lsd.verify.members.Fault;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "verify",
    description = {
      "Run random transactions on real servers, and check that they were strictly serializable.",
      "Starts its own servers, and kills, pauses and restarts them; with --replicas it also cuts"
          + " and delays their network, fills their disks and tears their logs."
          + " With --connect it uses your cluster, causes no"
          + " faults, and writes only keys of its own, which it removes."
    },
    footer = {
      "",
      "Example:",
      "  lsd verify --kills 20",
      "  lsd verify --replicas 3 --kills 200",
      "  lsd verify --connect localhost:7400"
    })
final class VerifyCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin ConnectOptions connection;

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description = "Of its own servers: occ, 2pl, occ-lsd or 2pl-lsd. Default: each in turn.")
  @Nullable String engine;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      converter = Ranges.Partitions.class,
      description = "How many partitions its own servers have. Default: 3.")
  @Nullable Integer partitions;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Replicas.class,
      description =
          "Start a replicated cluster of R members, at least 3. Default: 1, a server for each partition.")
  @Nullable Integer replicas;

  @Option(
      names = "--kills",
      paramLabel = "N",
      converter = Kills.class,
      description =
          "How many servers to kill with SIGKILL or, with --replicas, how many faults to cause, over all engines. Default: 12.")
  @Nullable Integer kills;

  @Option(
      names = "--only-changes",
      description = "With --replicas, only wipe, add and remove members.")
  boolean onlyChanges;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "Run at least this long, over all engines. Default: 10.")
  Duration duration = Duration.ofSeconds(10);

  @Option(
      names = "--clients",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "How many threads run transactions. Default: 12.")
  int clients = 12;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Picks the transactions and the faults. Default: a random one.")
  long seed = ThreadLocalRandom.current().nextLong();

  @Option(
      names = "--history",
      paramLabel = "FILE",
      description = "Write each transaction to FILE, as JSON Lines.")
  @Nullable Path history;

  @Option(
      names = "--restores",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description =
          "With --replicas, have lsd backup follow, and check restores to N random moments, over all engines.")
  @Nullable Integer restores;

  @Override
  public Integer call() throws IOException {
    if (connection.isGiven()
        && Stream.of(engine, partitions, replicas, kills).anyMatch(Objects::nonNull)) {
      throw new ParameterException(
          spec.commandLine(),
          "--engine, --partitions, --replicas and --kills are for its own servers; leave them out with --connect");
    }
    if (replicas != null && replicas == 2) {
      throw new ParameterException(
          spec.commandLine(),
          "2 replicas have no majority once one fails; give --replicas 3 or more");
    }
    if (onlyChanges && replicas == null) {
      throw new ParameterException(spec.commandLine(), "--only-changes needs --replicas");
    }
    if (restores != null && (replicas == null || replicas == 1 || history != null)) {
      throw new ParameterException(
          spec.commandLine(), "--restores needs --replicas 3 or more, and takes no --history");
    }
    List<Engine> engines = engines();
    try (HistoryFile file = history == null ? null : new HistoryFile(history)) {
      Verifier verifier =
          new Verifier(clients, seed, faults(), file, spec.commandLine().getErr()::println);
      if (connection.isGiven()) {
        try (Database database = connection.connect()) {
          print(verifier.verify(database, duration));
        }
      } else {
        verifyOwnServers(verifier, engines);
      }
      return ExitCode.OK;
    } catch (Violation violation) {
      print("VIOLATION: " + violation.getMessage());
      return ExitCode.SOFTWARE;
    }
  }

  private void verifyOwnServers(Verifier verifier, List<Engine> engines) throws IOException {
    int count = engines.size();
    for (int i = 0; i < count; i++) {
      int share = (Objects.requireNonNullElse(kills, 12) + count - 1 - i) / count;
      ServerSpec servers =
          ServerSpec.of(engines.get(i).name(), Objects.requireNonNullElse(partitions, 3))
              .withReplicas(Objects.requireNonNullElse(replicas, 1));
      Duration deadline = Objects.requireNonNullElse(connection.deadline, Limits.DEFAULT_DEADLINE);
      if (restores == null) {
        print(verifier.verify(servers, deadline, share, duration.dividedBy(count)));
      } else {
        int moments = Math.max(1, (restores + count - 1 - i) / count);
        PrintWriter log = spec.commandLine().getErr();
        print(
            new RestoreVerifier(clients, seed + i, faults(), moments, log).verify(servers, share));
      }
    }
  }

  private List<Fault> faults() {
    return onlyChanges ? Fault.changes() : List.of(Fault.values());
  }

  private List<Engine> engines() {
    try {
      return engine == null ? Engine.ALL : List.of(Engine.named(engine));
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }

  private void print(Object result) {
    PrintWriter out = spec.commandLine().getOut();
    out.println(result);
    out.flush();
  }

  static final class Kills extends Ranges.Whole {
    Kills() {
      super(0, 1_000_000);
    }
  }
}
