package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

class MainTest {
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.lsd");

  @Command(name = "fail")
  static final class Fail implements Runnable {
    @Parameters String how;

    @Override
    public void run() {
      switch (how) {
        case "file" ->
            throw new CompletionException(new UncheckedIOException(new NoSuchFileException("a")));
        case "memory" -> throw new OutOfMemoryError("Java heap space");
        case "bug" -> throw new IllegalStateException();
        default -> throw new IllegalStateException(how);
      }
    }
  }

  @AfterEach
  void undoVerbose() {
    logger.setLevel(null);
  }

  static Stream<String> commands() {
    return namesFrom(Main.commandLine());
  }

  private static Stream<String> namesFrom(CommandLine command) {
    return Stream.concat(
        Stream.of(command.getCommandSpec().qualifiedName()),
        command.getSubcommands().values().stream().flatMap(MainTest::namesFrom));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithAnExampleOfItself(String command) {
    Outcome help = Outcome.ofLsd((command + " --help").substring("lsd ".length()).split(" "));
    assertThat(help.exitCode()).isZero();
    assertThat(help.out()).contains("--config").containsPattern("(?s)\nExamples?:.*" + command);
  }

  @Test
  void noArgumentsShowTheCommandsAsWrongUsage() {
    Outcome outcome = Outcome.ofLsd();
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("Commands:", "completion");
    assertThat(outcome.out()).isEmpty();
  }

  @Test
  void misspeltCommandGetsOneLineWithASuggestion() {
    Outcome outcome = Outcome.ofLsd("completoin");
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains("'completoin'", "Did you mean 'completion'");
  }

  @ParameterizedTest
  @CsvSource({
    "help,          --help",
    "help server,   server --help",
    "server help,   server --help",
    "help tpcc run, tpcc run --help",
    "help put,      shell help put",
    "version,       --version",
  })
  void helpAndVersionAreAlsoWords(String typed, String meant) {
    Outcome outcome = Outcome.ofLsd(typed.split(" "));
    assertThat(outcome.exitCode()).isZero();
    assertThat(outcome).isEqualTo(Outcome.ofLsd(meant.split(" ")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          get a                 | Did you mean 'lsd shell get a'?
          balance               | Did you mean 'lsd cluster balance'?
          dump                  | Did you mean 'export'?
          help sever            | Did you mean 'server'?
          -v                    | Did you mean '--version'?
          frobnicate            | Unknown command: 'frobnicate'. See
          status --conect a:1   | Did you mean '--connect'?
          status --host a       | Did you mean '--connect'?
          --connect=a:1 status  | Put --connect after the command
          shell put zip 01234   | put the whole command in single quotes
          shell put note a;exit | the value would end at its
          """)
  void mistakeGetsWhatWasMeant(String typed, String advice) {
    Outcome outcome = Outcome.ofLsd(typed.split(" "));
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains(advice);
  }

  @ParameterizedTest
  @CsvSource({"shell, 3600", "status, 2", "export, 30"})
  void helpGivesOneDefaultDeadline(String command, String seconds) {
    String help = Outcome.ofLsd(command, "--help").out().replaceAll("\\s+", " ");
    assertThat(help)
        .containsPattern("--deadline=SECONDS How long [^:]*: " + seconds + "\\.")
        .doesNotContain("Here --deadline");
  }

  @Test
  void failureIsOneLineWithoutControlCharacters() {
    assertThat(Outcome.ofLsdWith(Fail.class, "fail", "bad\n  key \033[2J"))
        .isEqualTo(new Outcome(1, "", "lsd fail: bad key ?[2J\n"));
  }

  @Test
  void wrappedFileFailureSaysWhatIsWrongWithTheFile() {
    assertThat(Outcome.ofLsdWith(Fail.class, "fail", "file"))
        .isEqualTo(new Outcome(1, "", "lsd fail: a: no such file or directory\n"));
  }

  @Test
  void failuresWithNoUsefulMessageSayWhatToDo() {
    assertThat(Outcome.ofLsdWith(Fail.class, "fail", "memory").err())
        .hasLineCount(1)
        .contains("LSD_JAVA_OPTS");
    assertThat(Outcome.ofLsdWith(Fail.class, "fail", "bug").err())
        .hasLineCount(1)
        .contains("IllegalStateException", "--verbose");
  }

  @Test
  void verboseAddsTheStackTraceBeforeOrAfterTheCommand() {
    assertThat(Outcome.ofLsdWith(Fail.class, "fail", "x", "--verbose").err()).contains("\tat ");
    assertThat(Outcome.ofLsdWith(Fail.class, "--verbose", "fail", "x").err()).contains("\tat ");
    assertThat(logger.isDebugEnabled()).isTrue();
  }

  @Test
  void completionScriptCompletesACommandInBash(@TempDir Path directory) throws Exception {
    String complete =
        """
        COMP_WORDS=(lsd compl) COMP_CWORD=1 COMP_LINE='lsd compl'
        _complete_lsd
        echo "${COMPREPLY[@]}"
        """;
    Path script = directory.resolve("script");
    Files.writeString(script, Outcome.ofLsd("completion").out() + complete);
    ProcessBuilder bash = new ProcessBuilder("bash", script.toString());
    assertThat(Outcome.ofProcess(bash).out()).isEqualTo("completion\n");
  }
}
