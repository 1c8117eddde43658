package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.bench.CpuMeter;
import io.lsd.bench.Report;
import io.lsd.bench.RunListener;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.tools.progress.Progress;
import io.lsd.tpcc.Summary;
import io.lsd.tpcc.Tpcc;
import io.lsd.tpcc.TpccLoader;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "tpcc",
    description = "Load, run and check a workload derived from TPC-C.",
    synopsisSubcommandLabel = "STEP",
    subcommands = {TpccCommand.Load.class, TpccCommand.Run.class, TpccCommand.Check.class},
    footer = {"", "Example:", "  lsd tpcc run --clients 70"})
final class TpccCommand {
  @Command(
      name = "load",
      description = "Fill a cluster with the initial data.",
      footer = {"", "Example:", "  lsd tpcc load --connect localhost:7400 --warehouses 3"})
  static final class Load implements Runnable {
    @Spec CommandSpec spec;
    @Mixin ConnectOptions connection;
    @Mixin DatasetOptions dataset;

    @Option(names = "--seed", paramLabel = "N", description = "Seed of the data. Default: 1.")
    long seed = 1;

    @Option(names = "--replace", description = "First delete any TPC-C data that is there.")
    boolean replace;

    @Override
    public void run() {
      try (Database database = connection.connect()) {
        Duration took =
            new TpccLoader(database, dataset.toLoad())
                .load(seed, replace, Progress.on(spec.commandLine().getErr()));
        String seconds = TextTable.number(took.toMillis() / 1000.0, 1);
        spec.commandLine()
            .getOut()
            .println("Loaded " + dataset.toLoad() + ", in " + seconds + " s.");
      }
    }
  }

  @Command(
      name = "run",
      description = "Run the standard mix. Without --connect, start and load temporary servers.",
      footer = {"", "Example:", "  lsd tpcc run --engine occ --style paper --clients 70"})
  static final class Run implements Callable<Integer> {
    @Spec CommandSpec spec;
    @Mixin TargetOptions target;
    @Mixin DatasetOptions dataset;
    @Mixin WorkloadOptions options;

    @Override
    public Integer call() {
      Summary summary = target.withServers(this::measure);
      spec.commandLine().getOut().print(options.json ? summary.json() : summary.text());
      return summary.report().verified() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private Summary measure(Database database, Optional<ServerProcesses> servers) {
      if (servers.isEmpty()) {
        return new Summary(run(database, options.progress()), OptionalLong.empty());
      }
      new TpccLoader(database, dataset.toLoad())
          .load(options.seed, false, Progress.on(spec.commandLine().getErr()));
      CpuMeter meter = new CpuMeter(servers.get()::cpuTime, options.progress());
      Report report = run(database, meter);
      return new Summary(report, meter.microsPerCommit());
    }

    private Report run(Database database, RunListener progress) {
      return target.describe(dataset.open(database).run(options.style, options.load(), progress));
    }
  }

  @Command(
      name = "check",
      description = "Check the twelve consistency conditions and the stock, on one snapshot.",
      footer = {"", "Example:", "  lsd tpcc check --connect localhost:7400"})
  static final class Check implements Callable<Integer> {
    @Spec CommandSpec spec;
    @Mixin ConnectOptions connection;
    @Mixin DatasetOptions dataset;

    @Override
    public Integer call() {
      try (Database database = connection.connect()) {
        Tpcc tpcc = dataset.open(database);
        List<String> problems = tpcc.check(Progress.on(spec.commandLine().getErr()));
        PrintWriter out = spec.commandLine().getOut();
        problems.forEach(out::println);
        out.println(
            (problems.isEmpty() ? "Consistent: " : "INCONSISTENT: ") + tpcc.dataset() + ".");
        return problems.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
      }
    }
  }
}
