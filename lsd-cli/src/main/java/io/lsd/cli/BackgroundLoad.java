package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.micro.failover.Experiment;
import io.lsd.micro.failover.Failover;
import java.io.PrintWriter;
import java.time.Duration;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of the experiments during which clients check out. */
final class BackgroundLoad {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(
      names = "--clients",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "Threads, each with one transaction at a time. Default: 64.")
  int clients = 64;

  @Option(
      names = "--baseline",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long the undisturbed load is measured each time. Default: 10.")
  Duration baseline = Duration.ofSeconds(10);

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = Ranges.SecondsOrZero.class,
      description = "How long the load runs first. Default: 15.")
  Duration warmup = Duration.ofSeconds(15);

  /** Returns the exit code. */
  int run(ServerSpec servers, Experiment experiment) {
    PrintWriter log = command.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    return new Failover(servers, clients, false, warmup)
            .run(experiment, command.commandLine().getOut(), log)
        ? ExitCode.OK
        : ExitCode.SOFTWARE;
  }
}
