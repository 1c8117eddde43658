package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

class ConfigFileTest {
  private Path file;

  @Command(name = "echo")
  static final class Echo implements Runnable {
    @Spec CommandSpec spec;

    @Option(names = "--data", required = true)
    String data;

    @Option(names = "--count")
    int count;

    @Option(names = "--flag")
    boolean flag;

    @Option(names = "--tag")
    List<String> tags;

    @Parameters List<String> words;

    @Override
    public void run() {
      spec.commandLine().getOut().printf("%s|%d|%b|%s|%s", data, count, flag, tags, words);
    }
  }

  @BeforeEach
  void nameFile(@TempDir Path directory) {
    file = directory.resolve("lsd.conf");
  }

  @Test
  void fileSuppliesRequiredOptionsFlagsAndRepeatedOptions() throws IOException {
    Files.writeString(file, "# note\n\ndata = a b=c#d\n--count 3\nflag\ntag=x\ntag = \" y\"\n");
    assertThat(lsd("echo", "--config", file.toString()))
        .isEqualTo(new Outcome(0, "a b=c#d|3|true|[x,  y]|null", ""));
  }

  @Test
  void commentOrNoBreakSpaceIsNoPartOfAValue() throws IOException {
    Files.writeString(file, "data\u00a0=\u00a0a  # why\nflag # on\ntag = 'x # y' # z\ntag=w\u00a0");
    assertThat(lsd("echo", "--config", file.toString()).out())
        .isEqualTo("a|0|true|[x # y, w]|null");
  }

  @Test
  void commandLineWinsOverTheFile() throws IOException {
    Files.writeString(file, "data = a\ncount = 3\nflag = false\ntag = x");
    assertThat(lsd("echo", "--count", "4", "--config=" + file, "--tag=z", "--", "--w").out())
        .isEqualTo("a|4|false|[z]|[--w]");
  }

  @Test
  void configMayComeBeforeTheCommand() throws IOException {
    Files.writeString(file, "data = a\nflag = true");
    assertThat(lsd("--config", file.toString(), "echo", "w").out()).isEqualTo("a|0|true|null|[w]");
  }

  @Test
  void fileSavedOnWindowsReadsLikeAnyOther() throws IOException {
    Files.writeString(file, "data = é\r\n\r\ncount = 3", UTF_16);
    assertThat(lsd("echo", "--config", file.toString()).out()).isEqualTo("é|3|false|null|null");
  }

  @Test
  void namesAndFlagsAreReadAsOtherFormatsSpellThem() throws IOException {
    Files.writeString(file, "; note\nDATA: a:1\nCount : 3\nflag = Yes\nt_a_g:'$HOME'\njson");
    assertThat(lsd("echo", "--config", file.toString()).out()).isEqualTo("a:1|3|true|[$HOME]|null");
  }

  @ParameterizedTest
  @ValueSource(strings = {"TOKEN-FILE", "token_file", "tokenFile"})
  void clientFileServesACommandWithoutJsonAndExpandsTheTilde(String name) throws IOException {
    Files.writeString(
        file, "connect = a.invalid:1\ndeadline: 5\njson\n" + name + " = ~/no.such.token");
    assertThat(lsd("export", "-", "--config", file.toString()).err())
        .contains(Main.home().resolve("no.such.token") + ": no such file");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          cuont = 3    | unknown option 'cuont'. Did you mean 'count'?
          listen = a:1 | 'listen' is an option of lsd server, but not of lsd echo
          [echo]       | a config file has no sections
          tag = "a     | put one pair of straight quotes
          tag = 'a' b  | put one pair of straight quotes
          tag = a ; b  | remove the ';'
          tag = a,     | remove the ','
          tag := a     | remove the ':='
          tag = $HOME  | variables are not expanded
          count = many | Invalid value for option '--count'
          flag = maybe | Invalid value for option '--flag'
          count        | 'count' needs a value
          count =      | 'count' needs a value
          data = b     | 'data' is set twice
          config = x   | 'config' works only on the command line
          help         | 'help' works only on the command line
          """)
  void badLineIsRefusedWithItsNumber(String line, String reason) throws IOException {
    Files.writeString(file, "data = a\n\n" + line);
    Outcome outcome = lsd("echo", "--config", file.toString());
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains(file + " line 3: " + reason);
  }

  @Test
  void missingFileIsWrongUsageButDoesNotHideHelp() {
    Outcome outcome = lsd("echo", "--config", file.toString());
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains(file + ": no such file");
    assertThat(lsd("echo", "--config", file.toString(), "--help").exitCode()).isZero();
  }

  @Test
  void mistakeOnTheCommandLineIsNotBlamedOnTheFile() throws IOException {
    Files.writeString(file, "data = a\ncount = 3");
    for (String mistake : List.of("--count=many", "--cuont=4", "--count")) {
      Outcome outcome = lsd("echo", "--config", file.toString(), mistake);
      assertThat(outcome.exitCode()).isEqualTo(2);
      assertThat(outcome.err()).contains(mistake.split("=")[0]).doesNotContain(file.toString());
    }
  }

  private static Outcome lsd(String... args) {
    return Outcome.ofLsdWith(Echo.class, args);
  }
}
