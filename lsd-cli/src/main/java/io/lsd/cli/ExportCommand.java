package io.lsd.cli;

import static java.util.Objects.requireNonNullElse;

import io.lsd.api.Database;
import io.lsd.raft.directory.MemberSalvage;
import io.lsd.server.directory.Salvage;
import io.lsd.tools.backup.Export;
import io.lsd.tools.csv.CsvExport;
import io.lsd.tools.csv.DecimalMark;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Terminals;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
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
    name = "export",
    description = "Write a consistent snapshot of the cluster as JSON Lines, or as CSV.",
    footer = {
      "",
      "Examples:",
      "  lsd export backup.jsonl.gz",
      "  lsd export wallets.jsonl --only 'wallet:*/'",
      "  lsd export table.csv --csv",
      "  lsd export salvaged.jsonl.gz --data ./data"
    })
final class ExportCommand implements Callable<Integer> {
  private static final int SPREADSHEET_ROWS = 1 << 20;

  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(
      paramLabel = "FILE",
      description = "Compressed if its name ends in .gz. - is standard output.")
  Path file;

  @Option(names = "--overwrite", description = "Replace FILE if it exists.")
  boolean overwrite;

  @Option(
      names = "--only",
      paramLabel = "PREFIX",
      converter = Converters.ToPrefix.class,
      description = "Only these keys, such as order, shop:7/stock or 'wallet:*/'.")
  Prefix only = Prefix.ALL;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Salvage what can be read from a stopped server's directory, damaged or not, without changing it.")
  @Nullable Path data;

  @Option(names = "--csv", description = "Write a table for a spreadsheet. It is not a backup.")
  boolean csv;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "With --csv: point (the default), or comma, with semicolons between cells.")
  @Nullable DecimalMark decimal;

  @Override
  public Integer call() throws IOException {
    if (csv && data != null) {
      throw new ParameterException(
          spec.commandLine(), "--csv needs a running cluster; salvage without it, and import that");
    }
    if (!only.isAll() && data != null) {
      throw new ParameterException(
          spec.commandLine(), "--only needs a running cluster; salvage without it");
    }
    if (!csv && decimal != null) {
      throw new ParameterException(spec.commandLine(), "--decimal is for a table; add --csv");
    }
    boolean piped = file.toString().equals("-");
    PrintWriter err = spec.commandLine().getErr();
    Progress progress =
        new Progress(err, Terminals.showsErrors() && !(piped && Terminals.isInteractive()));
    String result =
        data != null
            ? salvage(data, piped, progress)
            : csv ? table(piped, progress) : export(piped, progress);
    if (!csv && file.toString().toLowerCase(Locale.ROOT).matches(".*\\.csv(\\.gz)?")) {
      err.println(
          "warning: %s is a backup in JSON Lines, despite its name; for a table, pass --csv"
              .formatted(file));
    }
    (piped ? err : spec.commandLine().getOut()).println("exported " + result);
    return ExitCode.OK;
  }

  private String export(boolean piped, Progress progress) throws IOException {
    try (Database db = cluster.connect()) {
      Export.Content content = out -> Export.toStream(db, only, out, progress);
      long entries =
          piped ? content.writeTo(standardOutput()) : Export.toFile(content, file, overwrite);
      if (entries == 0) {
        only.hint().ifPresent(hint -> progress.tell("note: " + hint));
      }
      return Quoting.entries(entries) + (piped ? "" : " to " + file);
    }
  }

  private String table(boolean piped, Progress progress) throws IOException {
    try (Database db = cluster.connect()) {
      CsvExport table =
          new CsvExport(db, only.range(), requireNonNullElse(decimal, DecimalMark.POINT), progress);
      long rows =
          piped ? table.writeTo(standardOutput()) : Export.toFile(table::writeTo, file, overwrite);
      PrintWriter err = spec.commandLine().getErr();
      err.println(
          "note: a table is not a backup: it has no expiries, and nothing proves it whole."
              + " For a backup, leave out --csv.");
      err.println("note: to load it again, use lsd import with " + table.importOptions());
      if (rows >= SPREADSHEET_ROWS) {
        err.printf(
            Locale.ROOT,
            "warning: a spreadsheet shows only the first %,d rows%n",
            SPREADSHEET_ROWS);
      }
      return Quoting.entries(rows) + (piped ? "" : " to " + file);
    }
  }

  private String salvage(Path directory, boolean piped, Progress progress) throws IOException {
    if (cluster.isGiven()) {
      throw new ParameterException(
          spec.commandLine(), "--data and --connect exclude each other; give one");
    }
    if (!piped && isInside(directory)) {
      throw new ParameterException(
          spec.commandLine(), file + " is inside the data directory; write it elsewhere");
    }
    AtomicBoolean warned = new AtomicBoolean();
    Consumer<String> warnings =
        warning -> {
          warned.set(true);
          progress.tell("warning: " + warning.replaceAll("\\p{Cc}", "?"));
        };
    try (Salvage salvage =
        Salvage.isReplicated(directory)
            ? MemberSalvage.open(directory, warnings)
            : Salvage.open(directory, warnings)) {
      Export.Data found = new Export.Data(salvage, salvage.expiries());
      String result =
          piped
              ? Quoting.entries(Export.toStream(found, standardOutput(), progress))
              : Quoting.entries(Export.toFile(found, file, overwrite, progress)) + " to " + file;
      return result
          + (warned.get()
              ? "; some data may be missing, as the warnings say"
              : "; no damage was found");
    }
  }

  private boolean isInside(Path directory) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    return folder != null
        && Files.exists(folder)
        && Files.exists(directory)
        && folder.toRealPath().startsWith(directory.toRealPath());
  }

  /** System.out would hide a full disk or a closed pipe. */
  static OutputStream standardOutput() {
    return new FileOutputStream(FileDescriptor.out);
  }
}
