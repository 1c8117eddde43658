package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.history.Cursor;
import io.lsd.tools.archive.Moment;
import io.lsd.tools.archive.Restore;
import io.lsd.tools.backup.Export;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Terminals;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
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
    name = "restore",
    description = {
      "Put the state of a backup at any moment into an empty cluster, or into an export.",
      "The moment is the latest, unless one is given."
    },
    footer = {
      "",
      "Examples:",
      "  lsd restore /backups/shop --to 2030-01-31T12:00:00+01:00 --connect new:7400",
      "  lsd restore /backups/shop --only shop:7/stock --file stock.jsonl"
    })
final class RestoreCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(paramLabel = "DIR", description = "A directory of lsd backup, which may be running.")
  Path directory;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      converter = Converters.ToTime.class,
      description = "The state at this time: ISO 8601 with an offset.")
  @Nullable Instant to;

  @Option(
      names = "--through",
      paramLabel = "CURSOR",
      converter = Converters.ToCursor.class,
      description = "The state just after the commit that lsd changes prints with this cursor.")
  @Nullable Cursor through;

  @Option(
      names = "--before",
      paramLabel = "CURSOR",
      converter = Converters.ToCursor.class,
      description = "The state just before that commit.")
  @Nullable Cursor before;

  @Option(
      names = "--only",
      paramLabel = "PREFIX",
      converter = Converters.ToPrefix.class,
      description = "Only these keys, such as order or 'wallet:*/'. The cluster may have others.")
  Prefix only = Prefix.ALL;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "Write an export, and use no server. .gz compresses; - is standard output.")
  @Nullable Path file;

  @Option(names = "--overwrite", description = "Replace FILE if it exists.")
  boolean overwrite;

  @Override
  public Integer call() throws IOException {
    if (Stream.of(to, through, before).filter(Objects::nonNull).count() > 1) {
      throw new ParameterException(
          spec.commandLine(), "--to, --through and --before exclude each other; give one");
    }
    if (overwrite && file == null) {
      throw new ParameterException(
          spec.commandLine(), "--overwrite is for --file; a cluster must be empty");
    }
    boolean piped = file != null && file.toString().equals("-");
    PrintWriter err = spec.commandLine().getErr();
    Progress progress =
        new Progress(err, Terminals.showsErrors() && !(piped && Terminals.isInteractive()));
    Restore restore = new Restore(directory, moment(), only, progress);
    long entries = piped ? restore.writeTo(ExportCommand.standardOutput()) : write(restore);
    if (entries == 0) {
      only.hint().ifPresent(hint -> err.println("note: " + hint));
    }
    (piped ? err : spec.commandLine().getOut())
        .println(
            "restored %s%s %s"
                .formatted(
                    Quoting.entries(entries),
                    file == null || piped ? "" : " to " + file,
                    restore.moment()));
    return ExitCode.OK;
  }

  private long write(Restore restore) throws IOException {
    if (file != null) {
      return Export.toFile(restore::writeTo, file, overwrite);
    }
    try (Database db = cluster.connect()) {
      return restore.into(db);
    }
  }

  private Moment moment() {
    if (through != null) {
      return new Moment.AtCursor(through, true);
    } else if (before != null) {
      return new Moment.AtCursor(before, false);
    }
    return to == null ? new Moment.Latest() : new Moment.At(to);
  }
}
