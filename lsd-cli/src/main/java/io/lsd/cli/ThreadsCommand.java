package io.lsd.cli;

import io.lsd.experiments.threads.ThreadSweep;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "threads",
    description = "Run hotkey with ever more threads, and set each number against the fastest.",
    footer = {"", "Example:", "  lsd bench threads --clients 256,2560"})
final class ThreadsCommand implements Runnable {
  @Spec CommandSpec spec;
  @Mixin TargetOptions target;

  @Option(
      names = "--clients",
      paramLabel = "N",
      split = ",",
      converter = Ranges.Clients.class,
      description = "The numbers of threads. Default: 64,256,640,2560.")
  List<Integer> clients = List.of(64, 256, 640, 2560);

  @Option(
      names = "--rounds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How often to run each, for medians. Default: 3.")
  int rounds = 3;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = Ranges.SecondsOrZero.class,
      description = "How long to run before the first round. Default: 8.")
  Duration warmup = Duration.ofSeconds(8);

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long each run measures. Default: 2.5.")
  Duration window = Duration.ofMillis(2500);

  @Override
  public void run() {
    List<Integer> counts = clients.stream().distinct().sorted().toList();
    ThreadSweep sweep = new ThreadSweep(counts, rounds, warmup, window);
    PrintWriter log = spec.commandLine().getErr();
    String table = target.withDatabase(database -> sweep.run(database, log));
    spec.commandLine().getOut().print(table);
  }
}
