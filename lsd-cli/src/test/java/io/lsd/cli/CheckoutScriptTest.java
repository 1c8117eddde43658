package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs({OS.LINUX, OS.MAC})
class CheckoutScriptTest {
  @TempDir Path directory;
  private Path checkout;
  private Path script;
  private Path source;

  @BeforeEach
  void checkOut() throws IOException {
    checkout = directory.resolve("my checkout");
    script = Scripts.copy("scripts/lsd", checkout.resolve("scripts/lsd"));
    Scripts.mock(checkout.resolve("lsd-cli/target/lsd/bin/lsd"), "echo \"ran $1\"");
    source = Files.createDirectories(checkout.resolve("lsd-cli/src/main")).resolve("A.java");
    Files.createFile(source);
    Files.createFile(checkout.resolve("pom.xml"));
    Files.createFile(checkout.resolve("lsd-cli/pom.xml"));
    Scripts.mock(directory.resolve("mvn"), "echo compiling");
  }

  @Test
  void buildsOnlyAfterASourceIsEditedOrDeleted() throws Exception {
    assertThat(run().err()).contains("compiling");
    assertThat(run()).isEqualTo(new Outcome(0, "ran a b\n", ""));

    ageAllFiles();
    Files.writeString(source, "edited");
    Outcome rebuilt = run();
    assertThat(rebuilt.err()).contains("compiling");
    assertThat(rebuilt.out()).isEqualTo("ran a b\n");

    ageAllFiles();
    Files.delete(source);
    assertThat(run().err()).contains("compiling");
  }

  @Test
  void failedBuildNeverRunsTheOldOne() throws Exception {
    Scripts.mock(directory.resolve("mvn"), "exit 1");
    for (Outcome outcome : new Outcome[] {run(), run()}) {
      assertThat(outcome.exitCode()).isEqualTo(1);
      assertThat(outcome.out()).isEmpty();
      assertThat(outcome.err()).contains("the build failed");
    }
  }

  private Outcome run() throws Exception {
    return Outcome.ofProcess(
        Scripts.withFirstOnPath(directory, new ProcessBuilder(script.toString(), "a b")));
  }

  /** File times are too coarse to tell a build from an edit just after it. */
  private void ageAllFiles() throws IOException {
    FileTime past = FileTime.from(Instant.now().minusSeconds(60));
    try (Stream<Path> files = Files.walk(checkout)) {
      for (Path file : files.toList()) {
        Files.setLastModifiedTime(file, past);
      }
    }
  }
}
