package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.RangeDeletes;
import io.lsd.experiments.scenarios.RangePatterns;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "ranges",
    description =
        "Time deleting a large range against a small one, or many ranges against plain writes, on temporary servers.",
    footer = {
      "",
      "Examples:",
      "  lsd bench ranges --keys 1000000",
      "  lsd bench ranges --patterns 16000 --reads"
    })
final class RangesCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--keys",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "The keys in the large range. Default: 10000000.")
  int keys = 10_000_000;

  @Option(
      names = "--patterns",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description =
          "Instead measure the servers' CPU time for N small transactions that each delete a range, in several patterns, and for ten times as many.")
  @Nullable Integer patterns;

  @Option(
      names = "--in-flight",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "With --patterns: how many are under way at once. Default: 16000.")
  int inFlight = 16_000;

  @Option(
      names = "--reads",
      description = "With --patterns: each also reads a key, and a scan follows every tenth.")
  boolean reads;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Survivors.class,
      description = "With --patterns: use a replicated cluster of R members.")
  @Nullable Integer replicas;

  @Mixin ServerHeapOption heap = new ServerHeapOption("256m");

  @Override
  public void run() {
    for (String option : List.of("--patterns", "--in-flight", "--reads", "--replicas")) {
      ExclusiveOptions.check(spec, "--keys", option);
      if (patterns == null && spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new ParameterException(spec.commandLine(), option + " needs --patterns");
      }
    }
    PrintWriter log = spec.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    PrintWriter out = spec.commandLine().getOut();
    ServerSpec servers = ServerSpec.of("occ-lsd", 1).withHeap(heap.size);
    if (patterns == null) {
      new RangeDeletes(servers, keys).run(out, log);
    } else {
      servers = replicas == null ? servers : servers.withReplicas(replicas);
      new RangePatterns(servers, patterns, inFlight, reads).run(out, log);
    }
  }
}
