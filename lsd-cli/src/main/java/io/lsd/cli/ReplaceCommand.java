package io.lsd.cli;

import io.lsd.bench.ServerSpec;
import io.lsd.client.ClientOptions;
import io.lsd.experiments.scenarios.MemberReplacement;
import io.lsd.tools.status.ClusterStatus;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "replace",
    description = {
      "Wipe a member of a temporary replicated cluster under checkout load, and time its replacement.",
      "Exits with 1 if a caller sees an error, or the stored data disagrees with the commits."
    },
    footer = {"", "Example:", "  lsd bench replace --keys 100000,1000000"})
final class ReplaceCommand implements Callable<Integer> {
  private static final int MEMBERS = 3;

  @Mixin ScenarioOptions options = new ScenarioOptions("1g");
  @Mixin BaselineOption baseline;

  @Option(
      names = "--keys",
      paramLabel = "N",
      split = ",",
      converter = Ranges.Positive.class,
      description = "The sizes at which a member is replaced. Default: 1000000,10000000.")
  @Nullable List<Integer> keys;

  @Override
  public Integer call() {
    List<Integer> sizes =
        keys == null ? List.of(1_000_000, 10_000_000) : keys.stream().sorted().toList();
    ServerSpec servers = ServerSpec.of("occ-lsd", 1).withReplicas(MEMBERS);
    MemberReplacement replacement =
        new MemberReplacement(
            sizes,
            baseline.length,
            addresses -> ClusterStatus.measure(addresses, ClientOptions.defaults()).isHealthy());
    return options.run(servers, replacement);
  }
}
