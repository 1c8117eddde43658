package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Runs a JVM with the unit's options. What it prints is what the journal would get. */
@EnabledOnOs(OS.LINUX)
class SystemdUnitTest {
  private static final Path UNIT = Path.of("src/main/dist/share/systemd/lsd.service");

  private final Scratch scratch = new Scratch();

  @AfterEach
  void cleanUp() {
    scratch.close();
  }

  @Test
  void aCrashLeavesItsCauseInTheJournalAndItsReportInTheLogsFolder() throws Exception {
    Child server = start(Main.class, "server", "--data=data", "--listen=127.0.0.1:0");
    server.awaitOutput("ready on ");

    Outcome.ofProcess(new ProcessBuilder("sh", "-c", "kill -SEGV " + server.pid()));

    assertRestartedWithTheCause(server, "SIGSEGV");
    assertThat(scratch.folder().resolve("crash.log")).content().contains("SIGSEGV");
  }

  @Test
  void soDoesAFullHeap() throws IOException {
    assertRestartedWithTheCause(start(Greedy.class), "OutOfMemoryError");
  }

  private static void assertRestartedWithTheCause(Child process, String cause) throws IOException {
    assertThat(Integer.toString(process.awaitExit()))
        .isNotEqualTo("0")
        .isNotIn(List.of(setting("RestartPreventExitStatus=(.*)").split(" ")));
    assertThat(process.output()).contains(cause);
  }

  private Child start(Class<?> main, String... arguments) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    for (String option : setting("Environment=\"LSD_JAVA_OPTS=(.*)\"").split(" ")) {
      java.command().add(option.replace("/var/log/lsd", scratch.folder().toString()));
    }
    java.command().addAll(List.of("-Xmx300m", "-XX:TieredStopAtLevel=1", main.getName()));
    java.command().addAll(List.of(arguments));
    java.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    return scratch.start("the JVM", java.directory(scratch.folder().toFile()), "KILL");
  }

  private static String setting(String pattern) throws IOException {
    Matcher line = Pattern.compile("(?m)^" + pattern).matcher(Files.readString(UNIT));
    assertThat(line.find()).as(pattern).isTrue();
    return line.group(1);
  }

  static final class Greedy {
    public static void main(String[] unused) {
      System.out.println(new long[100_000_000].length);
    }
  }
}
