package io.lsd.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScratchTest {
  /** Starts a child, freezes it, and says what it has made. */
  static final class Parent {
    public static void main(String[] args) throws InterruptedException {
      Scratch scratch = new Scratch();
      Child child = scratch.start("sleep", new ProcessBuilder("sleep", "100"), "KILL");
      child.signal("STOP");
      System.out.println(child.pid() + "\n" + scratch.folder());
      Thread.sleep(100_000);
    }
  }

  @Test
  void closingStopsTheChildrenAndRemovesTheFolder() {
    Scratch scratch = new Scratch();
    Child child = scratch.start("sleep", new ProcessBuilder("sleep", "100"), "TERM");

    scratch.close();

    assertThat(child.isAlive()).isFalse();
    assertThat(scratch.folder()).doesNotExist();
  }

  @Test
  void childThatFailsToStartIsQuoted() {
    try (Scratch scratch = new Scratch()) {
      Child child = scratch.start("it", new ProcessBuilder("sh", "-c", "echo no room >&2"), "KILL");

      assertThatThrownBy(() -> child.awaitOutput("ready")).hasMessage("it failed: no room");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nothingOutlivesTheParent(boolean killedOutright) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    Process parent = new ProcessBuilder(java, "-cp", classPath, Parent.class.getName()).start();
    try (BufferedReader said = parent.inputReader()) {
      ProcessHandle child = ProcessHandle.of(Long.parseLong(said.readLine())).orElseThrow();
      Path folder = Path.of(said.readLine());
      assertThat(folder).isDirectory();
      assertThat(child.info().command()).isPresent();

      if (killedOutright) {
        parent.destroyForcibly();
      } else {
        parent.destroy();
      }

      // An orphan that nobody has reaped counts as alive, but has no command any more.
      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> child.info().command().isEmpty() && Files.notExists(folder));
    } finally {
      parent.destroyForcibly();
    }
  }
}
