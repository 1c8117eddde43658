package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.experiments.peers.Form;
import io.lsd.experiments.peers.PeerComparison;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "peers",
    description = {
      "Compare LSD with PostgreSQL and Redis on the checkout of one hot item.",
      "Each runs on temporary servers and syncs before it replies. The ratios come from turns of 100 ms. Takes about 12 minutes."
    },
    footer = {"", "Example:", "  lsd bench peers --quick --out results"})
final class PeersCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--quick", description = "Use the smaller defaults, for a few minutes.")
  boolean quick;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      converter = Ranges.Replicas.class,
      description =
          "Give every store R copies, and add etcd, classic OCC and unreplicated LSD. Default: 1.")
  int replicas = 1;

  @Option(
      names = "--clients",
      paramLabel = "N",
      split = ",",
      converter = Ranges.Clients.class,
      description =
          "The client counts to sweep. Default: 1,2,4,16,64; quick or replicated: 1,2,64.")
  @Nullable List<Integer> clients;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How often to run everything, for medians. Default: 3; quick: 1.")
  @Nullable Integer rounds;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = Ranges.SecondsOrZero.class,
      description =
          "How long each form runs before the first round; etcd's and LSD's run several times as long. Default: 4; replicated: 3; quick: 2.")
  @Nullable Duration warmup;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long each run measures. Default: 2.5; replicated: 2; quick: 1.5.")
  @Nullable Duration window;

  @Option(names = "--seed", paramLabel = "N", description = "Seed of the inputs. Default: 1.")
  long seed = 1;

  @Option(
      names = "--server-heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "Heap of LSD's servers, as 256m. LSD_JAVA_OPTS reaches them too.")
  @Nullable String heap;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the CSV file and the charts go. Default: peers-results.")
  Path output = Path.of("peers-results");

  @Option(
      names = "--only",
      paramLabel = "TEXT",
      split = ",",
      description =
          "The forms with TEXT in their name, as require,asynchronous,Lua,batched,encoded. With require,twin LSD meets itself.")
  List<String> only = new ArrayList<>();

  @Mixin RoundTripOption roundTrip;
  @Mixin RatiosOnlyOption ratiosOnly;

  @Override
  public Integer call() throws IOException {
    PrintWriter log = spec.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    List<Integer> few = List.of(1, 2, 64);
    List<Integer> sweep = chosen(clients, replicas == 1 ? List.of(1, 2, 4, 16, 64) : few, few);
    new PeerComparison(
            replicas,
            forms(),
            sweep.stream().distinct().toList(),
            chosen(rounds, 3, 1),
            chosen(warmup, Duration.ofSeconds(replicas == 1 ? 4 : 3), Duration.ofSeconds(2)),
            chosen(window, Duration.ofMillis(replicas == 1 ? 2500 : 2000), Duration.ofMillis(1500)),
            seed,
            heap,
            roundTrip.time,
            ratiosOnly.given)
        .run(output, spec.commandLine().getOut(), log);
    return ExitCode.OK;
  }

  private Set<Form> forms() {
    try {
      return Form.matching(only, replicas > 1);
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }

  private <T> T chosen(@Nullable T given, T inFull, T whenQuick) {
    return Objects.requireNonNullElse(given, quick ? whenQuick : inFull);
  }
}
