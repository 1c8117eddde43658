package io.lsd.cli;

import io.lsd.api.LsdException;
import io.lsd.tools.status.ClusterStatus;
import java.time.Duration;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "status",
    description = {
      "Show each partition's health, size and rates, who waits for whom, and the keys with the"
          + " most conflicts. Exits with 1 if a partition is down."
    },
    footer = {"", "Example:", "  lsd status --connect localhost:7400"})
final class StatusCommand implements Runnable {
  private static final Duration DEFAULT_DEADLINE = Duration.ofSeconds(2);

  @Spec CommandSpec spec;
  @Mixin ConnectOptions connect;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public void run() {
    ClusterStatus status = measure();
    spec.commandLine().getOut().print(json ? status.json() : status.text());
    spec.commandLine().getOut().flush();
    if (!status.isHealthy()) {
      throw new LsdException(status.trouble());
    }
  }

  private ClusterStatus measure() {
    try {
      Duration deadline = Objects.requireNonNullElse(connect.deadline, DEFAULT_DEADLINE);
      return ClusterStatus.measure(
          connect.addresses(), connect.clientOptions().withDeadline(deadline));
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }
}
