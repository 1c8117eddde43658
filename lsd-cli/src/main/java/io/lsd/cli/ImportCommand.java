package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.tools.backup.Import;
import io.lsd.tools.backup.Source;
import io.lsd.tools.csv.CsvImport;
import io.lsd.tools.csv.CsvOptions;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = "Load an export or a CSV file into a cluster, after checking all of it.",
    footer = {
      "",
      "Examples:",
      "  lsd import backup.jsonl.gz",
      "  lsd import stock.csv --key 'shop:7/stock:{sku}' --value count",
      "  echo '{\"key\": [\"stock\", \"kettle\"], \"value\": 10}' | lsd import --plain -"
    })
final class ImportCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(paramLabel = "FILE", description = "May be compressed. - is standard input.")
  Path file;

  @Option(
      names = "--overwrite",
      description =
          "Replace the values and expiries of keys that exist. Other keys stay, so it is no rollback; see lsd restore.")
  boolean overwrite;

  @Option(
      names = "--plain",
      description = "FILE holds entries alone, with no header and no trailer to prove it whole.")
  boolean plain;

  @Option(names = "--check", description = "Only check FILE. This needs no server.")
  boolean check;

  @Mixin TableOptions table;

  @Override
  public Integer call() throws IOException {
    CsvOptions csv = table.toCsvOptions(spec.commandLine());
    PrintWriter out = spec.commandLine().getOut();
    Progress progress = Progress.on(spec.commandLine().getErr());
    try (Source source =
        file.toString().equals("-") ? Source.of(System.in, "standard input") : Source.of(file)) {
      Import job =
          csv == null ? new Import(source, plain, progress) : readTable(source, csv, progress);
      if (check) {
        out.println("checked " + Quoting.entries(job.check()));
      } else {
        try (Database db = cluster.connect()) {
          out.println("imported " + Quoting.entries(job.into(db, overwrite)));
        }
      }
    }
    return ExitCode.OK;
  }

  private Import readTable(Source source, CsvOptions csv, Progress progress) throws IOException {
    CsvImport rows = CsvImport.read(source, csv, progress);
    PrintWriter err = spec.commandLine().getErr();
    rows.describe().forEach(err::println);
    err.flush();
    return new Import(source, rows::open, progress);
  }
}
