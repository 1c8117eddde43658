package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.RangeDeletes;
import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "ranges",
    description = "Time deleting a large range against a small one, on a temporary server.",
    footer = {"", "Example:", "  lsd bench ranges --keys 1000000"})
final class RangesCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--keys",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "The keys in the large range. Default: 10000000.")
  int keys = 10_000_000;

  @Mixin ServerHeapOption heap = new ServerHeapOption("256m");

  @Override
  public void run() {
    PrintWriter log = spec.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    new RangeDeletes(ServerSpec.of("occ-lsd", 1).withHeap(heap.size), keys)
        .run(spec.commandLine().getOut(), log);
  }
}
