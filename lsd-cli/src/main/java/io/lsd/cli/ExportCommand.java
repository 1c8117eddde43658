package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.tools.backup.Export;
import io.lsd.tools.backup.Progress;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Terminals;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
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
    name = "export",
    description = "Write a consistent snapshot of the whole cluster as JSON Lines.",
    footer = {"", "Example:", "  lsd export backup.jsonl.gz"})
final class ExportCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(
      paramLabel = "FILE",
      description = "Compressed if its name ends in .gz. - is standard output.")
  Path file;

  @Option(names = "--overwrite", description = "Replace FILE if it exists.")
  boolean overwrite;

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    try (Database db = cluster.connect()) {
      if (file.toString().equals("-")) {
        // System.out would hide a full disk or a closed pipe.
        FileOutputStream out = new FileOutputStream(FileDescriptor.out);
        boolean bars = Terminals.showsErrors() && !Terminals.isInteractive();
        err.println(
            "exported " + Quoting.entries(Export.toStream(db, out, new Progress(err, bars))));
      } else {
        long entries =
            Export.toFile(db, file, overwrite, new Progress(err, Terminals.showsErrors()));
        spec.commandLine().getOut().println("exported " + Quoting.entries(entries) + " to " + file);
      }
    }
    return ExitCode.OK;
  }
}
