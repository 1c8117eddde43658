package io.lsd.cli;

import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.LeaderDeaths;
import io.lsd.experiments.scenarios.MemberOutage;
import io.lsd.experiments.scenarios.Scenario;
import io.lsd.experiments.scenarios.SteadyLoad;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
  @Mixin ScenarioOptions options = new ScenarioOptions("1g");
  @Mixin InFlightOption inFlight;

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

  @Override
  public Integer call() {
    ExclusiveOptions.check(spec, "--kills", "--steady", "--outage");
    ExclusiveOptions.check(spec, "--clients", "--in-flight");
    int buyers = Objects.requireNonNullElse(inFlight.count, options.load.clients);
    int items = Objects.requireNonNullElse(partitions, outage == null ? 1 : 3);
    if (buyers < items) {
      throw new ParameterException(
          spec.commandLine(), "each partition needs a client; give at least " + items);
    }
    return options.run(
        ServerSpec.of("occ-lsd", items).withReplicas(replicas), scenario(), inFlight.count);
  }

  private Scenario scenario() {
    if (steady != null) {
      return new SteadyLoad(steady);
    }
    return outage == null
        ? new LeaderDeaths(Objects.requireNonNullElse(kills, 20))
        : new MemberOutage(outage);
  }
}
