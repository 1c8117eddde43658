package io.lsd.cli;

import io.lsd.bench.Load;
import io.lsd.bench.Scratch;
import io.lsd.micro.demo.Demo;
import io.lsd.tools.progress.Progress;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "demo",
    description = "Hold a flash sale on a temporary server, classic against lazy.",
    footer = {"", "Examples:", "  lsd demo", "  lsd demo --replicas 3"})
final class DemoCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--clients",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "How many buyers. Default: 64.")
  int clients = 64;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long each rush is measured, after as long to warm up. Default: 5.")
  Duration window = Duration.ofSeconds(5);

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Replicas.class,
      description =
          "Sell on R members, and kill their leader in the middle of the sale. Default: 1.")
  int replicas = 1;

  @Override
  public Integer call() {
    if (replicas == 2) {
      throw new ParameterException(
          spec.commandLine(),
          "one of 2 members is no majority, so the sale would end with the leader; give --replicas 3");
    }
    PrintWriter log = spec.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    Load load = Load.threads(clients, window, window, 1);
    Demo demo = new Demo(load, replicas, spec.commandLine().getOut(), Progress.on(log));
    return demo.run() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
