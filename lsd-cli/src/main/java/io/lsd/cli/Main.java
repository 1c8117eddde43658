package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;

/** Runs {@code lsd}. Exits with 0 when done, 1 on failure and 2 on wrong usage. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    System.exit(run(Main::commandLine, out, err, args));
  }

  static CommandLine commandLine() {
    // An argument that starts with @ may be a key or a value.
    return new CommandLine(new LsdCommand())
        .setExpandAtFiles(false)
        .registerConverter(Path.class, Main::path)
        .setCaseInsensitiveEnumValuesAllowed(true);
  }

  /** No shell expands the tilde in a config file or after {@code --data=}. */
  private static Path path(String text) {
    Path literal = Path.of(text);
    return literal.startsWith("~") && !Files.exists(literal)
        ? Path.of(home() + text.substring(1))
        : literal;
  }

  static Path home() {
    return Path.of(
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
  }

  static int run(Supplier<CommandLine> commands, PrintWriter out, PrintWriter err, String... args) {
    CommandLine root = commands.get().setOut(out).setErr(err);
    LsdCommand lsd = root.getCommand();
    ErrorReport errors = new ErrorReport(err);
    try {
      if (args.length == 0) {
        root.usage(err);
        return ExitCode.USAGE;
      }
      Arguments arguments =
          Arguments.withConfigFile(commands, Suggestions.withHelpAsOption(root, args));
      return root.setParameterExceptionHandler(
              (mistake, unused) -> errors.wrongUsage(arguments.locate(mistake)))
          .setExecutionExceptionHandler(
              (failure, command, unused) -> errors.failed(command, failure, lsd.isVerbose()))
          .execute(arguments.toArray());
    } catch (ParameterException mistake) {
      return errors.wrongUsage(mistake);
    } catch (OutOfMemoryError | LinkageError failure) {
      return errors.failed(root, failure, lsd.isVerbose());
    } finally {
      out.flush();
      err.flush();
    }
  }
}
