package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.tools.shell.Output;
import io.lsd.tools.shell.Shell;
import io.lsd.tools.shell.SyntaxException;
import io.lsd.tools.text.Terminals;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "shell",
    description = {
      "Read and write keys, and try lazy transactions.",
      "'lsd shell help' lists its commands. Here --deadline defaults to an hour."
    },
    footer = {
      "",
      "Examples:",
      "  lsd shell",
      "  lsd shell put stock:kettle 10",
      "  lsd shell 'put stock:kettle read(stock:kettle) - 1'",
      "  lsd shell --json < script.lsd"
    })
final class ShellCommand implements Callable<Integer> {
  private static final Duration TYPING_TIME = Duration.ofHours(1);
  private static final Duration SERVER_SILENCE = Duration.ofSeconds(5);
  private static final char UNDECODED = 0xFFFD;

  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(
      paramLabel = "COMMAND",
      description = "What to run. Without it, commands come from standard input.")
  List<String> words = new ArrayList<>();

  @Option(names = "--json", description = "Print each result as one line of JSON.")
  boolean json;

  @Option(names = "--no-history", description = "Neither read nor write ~/.lsd_history.")
  boolean noHistory;

  @Override
  public Integer call() throws IOException {
    CommandLine command = spec.commandLine();
    Duration deadline = Objects.requireNonNullElse(cluster.deadline, TYPING_TIME);
    Duration silence = deadline.compareTo(SERVER_SILENCE) < 0 ? deadline : SERVER_SILENCE;
    ClientOptions options = cluster.clientOptions();
    try (Shell shell =
        new Shell(
            () -> connect(options.withDeadline(deadline)),
            () -> connect(options.withDeadline(silence)),
            new Output(command.getOut(), command.getErr(), json))) {
      if (!words.isEmpty()) {
        shell.runLine(line());
      } else if (Terminals.isInteractive()) {
        shell.interact(cluster.addresses(), noHistory ? null : home().resolve(".lsd_history"));
      } else {
        shell.runScript(System.in, "standard input");
      }
    } catch (SyntaxException mistake) {
      throw new ParameterException(command, mistake.getMessage(), mistake);
    }
    return ExitCode.OK;
  }

  private Database connect(ClientOptions options) {
    try {
      return Lsd.connect(cluster.addresses(), options);
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }

  /** Java replaces what the locale cannot decode, and that must not be stored. */
  private String line() {
    String line = String.join(" ", words);
    if (line.indexOf(UNDECODED) >= 0) {
      throw new ParameterException(
          spec.commandLine(),
          "the command has characters that this locale cannot decode;"
              + " set LC_ALL=C.UTF-8, or pipe the command in");
    }
    return line;
  }

  private static Path home() {
    return Path.of(
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
  }
}
