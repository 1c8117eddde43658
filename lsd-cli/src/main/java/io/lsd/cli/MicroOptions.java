package io.lsd.cli;

import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.Measurement;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Report;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.micro.KeySpace;
import java.io.PrintWriter;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What the microbenchmarks share: their options, and the steps from loading to the report. */
final class MicroOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Mixin WorkloadOptions workload;
  @Mixin TargetOptions target;

  @Mixin InFlightOption inFlight;

  /** Returns the exit code. The operator adds the benchmark's own settings to the report. */
  int run(
      BiFunction<Transactor, KeySpace, Microbenchmark> benchmarks, UnaryOperator<Report> settings) {
    Load load = load();
    KeySpace keys = KeySpace.fresh();
    PrintWriter log = command.commandLine().getErr();
    return target.withDatabase(
        database -> {
          Transactor transactor = new Transactor(database, workload.style);
          Microbenchmark benchmark = benchmarks.apply(transactor, keys);
          log.println("loading keys under (\"micro\", " + keys.run() + ")");
          benchmark.load(load.clients());
          Measurement measurement = Driver.run(benchmark, load, workload.progress());
          log.println("verifying");
          Report report = Report.of(command.name(), transactor, measurement, benchmark.verify());
          return workload.print(settings.apply(target.describe(report)));
        });
  }

  private Load load() {
    if (inFlight.count == null) {
      return workload.load();
    }
    ExclusiveOptions.check(command, "--in-flight", "--clients");
    if (workload.style == Style.PAPER) {
      throw new ParameterException(
          command.commandLine(),
          "--in-flight needs --style tuned: the paper's interface has no asynchronous form");
    }
    return new Load(inFlight.count, true, workload.load.warmup(), workload.window, workload.seed);
  }
}
