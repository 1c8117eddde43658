package io.lsd.cli;

import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.MemorySoak;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "memory",
    description = {
      "Follow the memory of three temporary members under a steady load with expiries and range deletes.",
      "Exits with 1 if the stored data disagrees with the commits."
    },
    footer = {"", "Example:", "  lsd bench memory --seconds 300"})
final class MemoryCommand implements Callable<Integer> {
  private static final int MEMBERS = 3;

  @Spec CommandSpec spec;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long the load lasts. Default: 1800.")
  Duration length = Duration.ofMinutes(30);

  @Option(
      names = "--rate",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "Transactions per second. Default: 600.")
  int rate = 600;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      converter = Ranges.Partitions.class,
      description = "Each member has a replica of each. Default: 1.")
  int partitions = 1;

  @Mixin ServerHeapOption heap = new ServerHeapOption("256m");

  @Override
  public Integer call() {
    ServerSpec servers = ServerSpec.of("occ-lsd", partitions).withReplicas(MEMBERS);
    return new MemorySoak(servers, heap.size, length, rate)
            .run(spec.commandLine().getOut(), spec.commandLine().getErr())
        ? ExitCode.OK
        : ExitCode.SOFTWARE;
  }
}
