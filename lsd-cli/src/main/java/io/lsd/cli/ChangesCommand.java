package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.Cursor;
import io.lsd.tools.history.ChangePrinter;
import io.lsd.tools.shell.Prefix;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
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
    name = "changes",
    description = {
      "Print the commits of the history, each whole, in a serial order.",
      "It begins with the oldest that is kept or, with --follow, from now."
    },
    footer = {
      "",
      "Examples:",
      "  lsd changes shop:7/stock --since 2030-01-31T12:00:00+01:00",
      "  lsd changes 'wallet:*/' --follow --json"
    })
final class ChangesCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(
      arity = "0..1",
      paramLabel = "PREFIX",
      converter = Converters.ToPrefix.class,
      description = "Only changes of these keys, such as order, shop:7/stock or 'wallet:*/'.")
  Prefix prefix = Prefix.ALL;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      converter = Converters.ToTime.class,
      description = "Begin at this time: ISO 8601 with an offset.")
  @Nullable Instant since;

  @Option(
      names = "--after",
      paramLabel = "CURSOR",
      converter = Converters.ToCursor.class,
      description = "Begin after the commit that was printed with this cursor.")
  @Nullable Cursor after;

  @Option(names = "--follow", description = "Wait for further commits until it is stopped.")
  boolean follow;

  @Option(
      names = "--json",
      description = "One commit a line, with keys and values as in an export.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (since != null && after != null) {
      throw new ParameterException(
          spec.commandLine(), "--since and --after exclude each other; give one");
    }
    PrintWriter err = spec.commandLine().getErr();
    ChangePrinter printer = new ChangePrinter(spec.commandLine().getOut(), json);
    Duration patience = cluster.clientOptions().deadline();
    try (Database db = cluster.connect()) {
      StoredHistory history = StoredHistory.of(db);
      try (StoredFeed feed = open(history)) {
        if (follow) {
          printer.follow(feed, err);
        } else if (printer.printThrough(history.now(prefix.range()), feed, patience) == 0) {
          prefix.hint().ifPresent(hint -> err.println("note: " + hint));
        }
      }
    }
    return ExitCode.OK;
  }

  private StoredFeed open(StoredHistory history) {
    if (after != null) {
      return history.after(prefix.range(), after.toString());
    } else if (since != null) {
      return history.since(prefix.range(), since);
    }
    return follow ? history.fromNow(prefix.range()) : history.fromOldest(prefix.range());
  }
}
