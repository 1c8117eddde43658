package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.micro.failover.Experiment;
import io.lsd.micro.failover.Failover;
import io.lsd.micro.failover.LeaderDeaths;
import io.lsd.micro.failover.Outage;
import io.lsd.micro.failover.SteadyLoad;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "failover",
    description = {
      "Stop the leaders of a temporary replicated cluster under checkout load, and time the pauses.",
      "Exits with 1 if a caller sees an error, or the stored data disagrees with the commits."
    },
    footer = {
      "",
      "Examples:",
      "  lsd bench failover --kills 3",
      "  lsd bench failover --outage 600"
    })
final class FailoverCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--kills",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How many leaders get SIGKILL, and how many SIGTERM. Default: 20.")
  @Nullable Integer kills;

  @Option(
      names = "--steady",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "Instead stop nobody for this long, and count the elections.")
  @Nullable Duration steady;

  @Option(
      names = "--outage",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description =
          "Instead keep one member down this long, sample the others' memory and disk, and time its catching up.")
  @Nullable Duration outage;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Survivors.class,
      description = "How many members. Default: 3.")
  int replicas = 3;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      converter = Ranges.Partitions.class,
      description = "Each has a hot item. Default: 1; with --outage, 3.")
  @Nullable Integer partitions;

  @Option(
      names = "--clients",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "Threads, each with one transaction at a time. Default: 64.")
  int clients = 64;

  @Option(
      names = "--in-flight",
      paramLabel = "N",
      converter = MicroOptions.InFlight.class,
      description = "Keep N asynchronous transactions under way, in place of threads.")
  @Nullable Integer inFlight;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = Ranges.SecondsOrZero.class,
      description = "How long the load runs first. Default: 15.")
  Duration warmup = Duration.ofSeconds(15);

  @Option(
      names = "--server-heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "Heap of each member. Default: 1g.")
  String heap = "1g";

  @Override
  public Integer call() {
    refuseSeveral("--kills", "--steady", "--outage");
    refuseSeveral("--clients", "--in-flight");
    int buyers = Objects.requireNonNullElse(inFlight, clients);
    int items = Objects.requireNonNullElse(partitions, outage == null ? 1 : 3);
    if (buyers < items) {
      throw new ParameterException(
          spec.commandLine(), "each partition needs a client; give at least " + items);
    }
    PrintWriter log = spec.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    ServerSpec servers = ServerSpec.of("occ-lsd", items).withReplicas(replicas).withHeap(heap);
    Failover failover = new Failover(servers, buyers, inFlight != null, warmup);
    return failover.run(experiment(), spec.commandLine().getOut(), log)
        ? ExitCode.OK
        : ExitCode.SOFTWARE;
  }

  private Experiment experiment() {
    if (steady != null) {
      return new SteadyLoad(steady);
    }
    return outage == null
        ? new LeaderDeaths(Objects.requireNonNullElse(kills, 20))
        : new Outage(outage);
  }

  private void refuseSeveral(String... options) {
    List<String> given =
        Stream.of(options).filter(spec.commandLine().getParseResult()::hasMatchedOption).toList();
    if (given.size() > 1) {
      throw new ParameterException(
          spec.commandLine(), String.join(" and ", given) + " exclude each other; give one");
    }
  }
}
