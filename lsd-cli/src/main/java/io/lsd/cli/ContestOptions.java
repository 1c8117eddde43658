package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.experiments.Contest;
import io.lsd.experiments.RatioTable;
import java.io.PrintWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of an experiment in which LSD takes turns with its rivals. */
final class ContestOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "Rounds of turns, of which the median counts. Default: 3.")
  int rounds = 3;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long each side works in a round. Default: 2.")
  Duration window = Duration.ofSeconds(2);

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description = "Of LSD's servers: occ, 2pl, occ-lsd or 2pl-lsd. Default: occ-lsd.")
  @Nullable String engine;

  @Option(
      names = "--server-heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "Heap of LSD's servers, as 256m. LSD_JAVA_OPTS reaches them too.")
  @Nullable String heap;

  @Mixin RatiosOnlyOption ratiosOnly;

  /** Of one partition. Warns if its syncs will not reach a disk. */
  ServerSpec spec() {
    Scratch.syncWarning().ifPresent(log()::println);
    return ServerSpec.of(TargetOptions.engineName(command, engine), 1).withHeap(heap);
  }

  Contest contest() {
    return new Contest(rounds, window, 1, log());
  }

  RatioTable table() {
    return new RatioTable(contest(), ratiosOnly.given);
  }

  PrintWriter out() {
    return command.commandLine().getOut();
  }

  PrintWriter log() {
    return command.commandLine().getErr();
  }
}
