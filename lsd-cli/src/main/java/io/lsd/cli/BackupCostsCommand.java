package io.lsd.cli;

import io.lsd.experiments.scenarios.BackupCosts;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "backup",
    description = {
      "Time lsd backup and lsd restore in a small heap, at a size and at its tenth.",
      "Exits with 1 if a restore differs from its source."
    },
    footer = {"", "Example:", "  lsd bench backup --keys 1000000"})
final class BackupCostsCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--keys",
      paramLabel = "N",
      converter = Keys.class,
      description =
          "How many keys, and changes. Each needs about 1 KB of temporary space. Default: 10000000.")
  int keys = 10_000_000;

  @Option(
      names = "--heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "The heap of each command. Default: 256m.")
  String heap = "256m";

  @Override
  public Integer call() throws IOException {
    spec.commandLine().getOut().print(new BackupCosts(heap, spec.commandLine().getErr()).run(keys));
    return ExitCode.OK;
  }

  static final class Keys extends Ranges.Whole {
    Keys() {
      super(10, 1_000_000_000);
    }
  }
}
