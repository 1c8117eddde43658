package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.HistoryStatus;
import io.lsd.tools.history.HistoryText;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "history",
    description = "Show, start or end the keeping of history, which feeds and backups read.",
    footer = {"", "Examples:", "  lsd history keep 24h --max-size 20GiB", "  lsd history off"})
final class HistoryCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "keep|off",
      description = "keep switches it on, or changes its bounds. off drops all of it.")
  @Nullable String action;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DURATION",
      converter = Converters.ToDuration.class,
      description = "With keep: how long a commit stays, such as 24h.")
  @Nullable Duration keep;

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      converter = Converters.ToSize.class,
      description =
          "With keep: drop the oldest commits beyond this, over all partitions. Default: as it is, at first 10GiB.")
  @Nullable Long maxBytes;

  @Override
  public Integer call() {
    boolean keeps = "keep".equals(action) && keep != null;
    boolean other = (action == null || action.equals("off")) && keep == null && maxBytes == null;
    if (!keeps && !other) {
      throw new ParameterException(
          spec.commandLine(), "give keep DURATION [--max-size SIZE], off, or nothing");
    }
    try (Database db = cluster.connect()) {
      HistoryText.lines(apply(StoredHistory.of(db))).forEach(spec.commandLine().getOut()::println);
    }
    return ExitCode.OK;
  }

  private HistoryStatus apply(StoredHistory history) {
    if (keep != null) {
      return maxBytes == null ? history.keep(keep) : history.keep(keep, maxBytes);
    }
    return action == null ? history.status() : history.off();
  }
}
