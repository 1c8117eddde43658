package io.lsd.cli;

import io.lsd.bench.Load;
import io.lsd.bench.Report;
import io.lsd.bench.RunListener;
import io.lsd.bench.Style;
import java.time.Duration;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that measures one workload. */
final class WorkloadOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Mixin LoadOptions load = new LoadOptions(5);

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long to measure. Default: 10.")
  Duration window = Duration.ofSeconds(10);

  @Option(names = "--seed", paramLabel = "N", description = "Seed of the inputs. Default: 1.")
  long seed = 1;

  @Option(
      names = "--style",
      paramLabel = "paper|tuned",
      description =
          "The paper's interface with immediate retries, or each engine's best. Default: tuned.")
  Style style = Style.TUNED;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  boolean json;

  Load load() {
    return Load.threads(load.clients, load.warmup(), window, seed);
  }

  RunListener progress() {
    return RunListener.lines(command.commandLine().getErr());
  }

  /** Prints the report, and returns the exit code that goes with it. */
  int print(Report report) {
    command.commandLine().getOut().print(json ? report.json() : report.text());
    return report.verified() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
