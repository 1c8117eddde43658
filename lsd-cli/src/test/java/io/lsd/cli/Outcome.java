package io.lsd.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import picocli.CommandLine;

/** What a command printed, and how it exited. */
record Outcome(int exitCode, String out, String err) {
  /** Runs lsd inside this process. */
  static Outcome ofLsd(String... args) {
    return of(Main::commandLine, args);
  }

  /** Runs lsd with one more subcommand, given as an annotated class. */
  static Outcome ofLsdWith(Class<?> subcommand, String... args) {
    return of(() -> Main.commandLine().addSubcommand(subcommand), args);
  }

  static Outcome ofProcess(ProcessBuilder builder) throws IOException, InterruptedException {
    Path out = Files.createTempFile("lsd", ".out");
    Path err = Files.createTempFile("lsd", ".err");
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      process.getOutputStream().close();
      if (!process.waitFor(100, TimeUnit.SECONDS)) {
        throw new AssertionError(builder.command() + " hangs: " + Files.readString(err));
      }
      return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  private static Outcome of(Supplier<CommandLine> commands, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode = Main.run(commands, new PrintWriter(out), new PrintWriter(err), args);
    return new Outcome(exitCode, out.toString(), err.toString());
  }
}
