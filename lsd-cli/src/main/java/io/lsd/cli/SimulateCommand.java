package io.lsd.cli;

import io.lsd.verify.history.Violation;
import io.lsd.verify.simulation.Coverage;
import io.lsd.verify.simulation.Simulation;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "simulate",
    description = {
      "Run simulated clusters under faults, and check the guarantees.",
      "A seed picks the engine, the workload and the faults, and always gives the same run."
    },
    footer = {"", "Example:", "  lsd simulate --seeds 10000", "  lsd simulate --seed 42 --trace"})
final class SimulateCommand implements Callable<Integer> {
  private static final int SEEDS_PER_PROGRESS_LINE = 5000;

  @Spec CommandSpec spec;

  @Option(names = "--seed", paramLabel = "N", description = "The first seed. Default: 1.")
  @Nullable Long seed;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How many seeds to run. Default: 1 with --seed or --trace, otherwise 1000.")
  @Nullable Integer seeds;

  @Option(names = "--trace", description = "Print every message, fault and transaction.")
  boolean trace;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    long first = Objects.requireNonNullElse(seed, 1L);
    int count = Objects.requireNonNullElse(seeds, seed != null || trace ? 1 : 1000);
    Coverage coverage = new Coverage();
    long digest = 0;
    int violations = 0;
    for (int done = 1; done <= count; done++) {
      try {
        digest =
            31 * digest + Simulation.run(first + done - 1, coverage, trace ? out::println : null);
      } catch (Violation violation) {
        violations++;
        out.println(violation.getMessage());
        out.flush();
        LoggerFactory.getLogger(SimulateCommand.class).debug("where it was noticed", violation);
      }
      if (done % SEEDS_PER_PROGRESS_LINE == 0 && done < count) {
        spec.commandLine().getErr().printf(Locale.ROOT, "%,d of %,d seeds%n", done, count);
      }
    }
    for (Coverage.Path path : Coverage.Path.values()) {
      out.printf(Locale.ROOT, "%,12d  %s%n", coverage.of(path), path.description());
    }
    out.printf(
        Locale.ROOT, "seeds: %,d, violations: %,d, digest: %016x%n", count, violations, digest);
    return violations == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
