package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.tools.shell.Output;
import io.lsd.tools.shell.Shell;
import io.lsd.tools.shell.SyntaxException;
import io.lsd.tools.text.Terminals;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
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
      "'lsd shell help' lists its commands."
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

  private static final String KEEPING_QUOTES =
      "To keep double quotes on a command line, put the whole command in single quotes";

  /** In an argument that lost its quotes: what would start a comment or another command. */
  private static final Pattern CUT_SHORT = Pattern.compile("[^\"'{]*(\\s#|[;\\n]\\s*\\S)[^\"'{]*");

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
        shell.interact(cluster.addresses(), noHistory ? null : Main.home().resolve(".lsd_history"));
      } else {
        shell.runScript(System.in, "standard input");
      }
    } catch (SyntaxException mistake) {
      String advice = mistake.advisesQuotes() ? ". " + KEEPING_QUOTES : "";
      throw new ParameterException(command, mistake.getMessage() + advice, mistake);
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
    if (words.size() == 3
        && words.get(0).matches("(?i)put|set")
        && CUT_SHORT.matcher(words.get(2)).matches()) {
      throw new ParameterException(
          spec.commandLine(),
          "the value would end at its #, ; or line break, so as text it needs double quotes. "
              + KEEPING_QUOTES);
    }
    return line;
  }
}
