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
  /** Made by {@code scripts/build-release}. */
  RELEASE("target/release"),
  TODAY("../lsd-cli/target/lsd");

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
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("LSD_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    command.environment().put("LSD_TOKEN", TOKEN);
    return command;
  }

  /** Runs a command of words with spaces between, which must succeed, and returns its stdout. */
  String run(String line) {
    return run(line, "");
  }

  String run(String line, String input) {
    ProcessBuilder command = command(line.split(" "));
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
        return Files.readString(out);
      } finally {
        process.destroyForcibly();
      }
    } catch (IOException | InterruptedException failure) {
      throw new AssertionError("cannot run " + command.command(), failure);
    }
  }
}
