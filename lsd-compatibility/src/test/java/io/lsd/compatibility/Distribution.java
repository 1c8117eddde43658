package io.lsd.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.bench.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** An installed tree of LSD, whose commands run as processes. */
enum Distribution {
  /** Release 0.1.0, made by {@code scripts/build-release}. */
  OLDEST("target/oldest-release"),
  /** The last release, made in the same way. */
  RELEASE("target/release"),
  TODAY("../lsd-cli/target/lsd"),
  TODAY_ON_NEW_JAVA("../lsd-cli/target/lsd");

  record Printed(String out, String err) {}

  static final String TOKEN = "the-token-of-the-compatibility-tests";

  private final String folder;

  Distribution(String folder) {
    this.folder = folder;
  }

  Path tree() {
    return Path.of(folder).toAbsolutePath();
  }

  /** Ours, and those of other projects. */
  List<Path> jars() {
    try (Stream<Path> jars = Files.list(tree().resolve("lib"))) {
      return jars.sorted().toList();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  ProcessBuilder command(String... arguments) {
    ProcessBuilder command = new ProcessBuilder(tree().resolve("bin/lsd").toString());
    command.command().addAll(List.of(arguments));
    String javaHome =
        this == TODAY_ON_NEW_JAVA
            ? NewJava.home().orElseThrow().toString()
            : System.getProperty("java.home");
    command.environment().put("JAVA_HOME", javaHome);
    command.environment().put("LSD_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    command.environment().put("LSD_TOKEN", TOKEN);
    return command;
  }

  /** Runs a command of words with spaces between, which must succeed, and returns its stdout. */
  String run(String line) {
    return run(line, "");
  }

  String run(String line, String input) {
    return print(line, input).out();
  }

  Printed print(String line, String input) {
    return print(command(line.split(" ")), input);
  }

  static Printed print(ProcessBuilder command, String input) {
    try (Scratch scratch = new Scratch()) {
      Path in = Files.writeString(scratch.folder().resolve("in"), input);
      Path out = scratch.folder().resolve("out");
      Path err = scratch.folder().resolve("err");
      Process process =
          command
              .redirectInput(in.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile())
              .start();
      try {
        boolean succeeded = process.waitFor() == 0;
        assertThat(succeeded)
            .withFailMessage(
                "%s failed:%n%s%s", command.command(), Files.readString(out), Files.readString(err))
            .isTrue();
        return new Printed(Files.readString(out), Files.readString(err));
      } finally {
        process.destroyForcibly();
      }
    } catch (IOException | InterruptedException failure) {
      throw new AssertionError("cannot run " + command.command(), failure);
    }
  }
}
