package io.lsd.bench.turns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class TurnsTest {
  private static final Turns SHORT = new Turns(2, Duration.ZERO, Duration.ofMillis(100), 1);

  private static Turns.Side side(Runnable work, boolean asynchronous, ProcessHandle... servers) {
    Task task =
        new Task() {
          @Override
          public Ending run(Attempts attempts) {
            work.run();
            LockSupport.parkNanos(1_000_000);
            return Ending.COMMITTED;
          }

          @Override
          public CompletableFuture<Ending> start(Attempts attempts) {
            return CompletableFuture.supplyAsync(() -> run(attempts));
          }
        };
    TaskSource source =
        new TaskSource() {
          @Override
          public List<String> types() {
            return List.of("work");
          }

          @Override
          public Client client(int index, SplittableRandom random) {
            return () -> task;
          }
        };
    return new Turns.Side(source, 1, asynchronous, List.of(servers));
  }

  private static boolean isStopped(ProcessHandle process) {
    try {
      return Files.readString(Path.of("/proc/" + process.pid() + "/stat")).contains(") T ");
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static ProcessHandle sleeper(Scratch scratch) {
    return scratch.start("sleep", new ProcessBuilder("sleep", "60"), "KILL").handle();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sidesThatCannotBeFrozenAlternateAndNeverInterleave(boolean asynchronous) {
    StringBuffer order = new StringBuffer();

    List<List<Double>> rates =
        SHORT.run(
            List.of(
                side(() -> order.append('a'), asynchronous),
                side(() -> order.append('b'), asynchronous)));

    // Each has one more transaction drawn when the turns end.
    assertThat(order.toString()).matches("a+b+a+b+[ab]{2}");
    assertThat(rates)
        .hasSize(2)
        .allSatisfy(side -> assertThat(side).hasSize(2).allMatch(r -> r > 0));
  }

  @Test
  void theOtherSidesServersAreFrozenAndAFailureThawsThem() {
    try (Scratch scratch = new Scratch()) {
      ProcessHandle ours = sleeper(scratch);
      ProcessHandle theirs = sleeper(scratch);
      AtomicBoolean sawFrozen = new AtomicBoolean();
      Runnable failOnceFrozen =
          () -> {
            if (isStopped(theirs) && !isStopped(ours)) {
              sawFrozen.set(true);
              throw new IllegalStateException("the workload broke");
            }
          };
      Turns endless = new Turns(1, Duration.ZERO, Duration.ofSeconds(20), 1);

      assertThatThrownBy(
              () ->
                  endless.run(
                      List.of(side(failOnceFrozen, false, ours), side(() -> {}, false, theirs))))
          .hasMessage("the workload broke");

      assertThat(sawFrozen).isTrue();
      await().until(() -> !isStopped(ours) && !isStopped(theirs));
    }
  }

  @Test
  void sidesMayNotShareAServer() {
    AtomicInteger calls = new AtomicInteger();
    try (Scratch scratch = new Scratch()) {
      Turns.Side side = side(calls::incrementAndGet, false, sleeper(scratch));

      assertThatThrownBy(() -> SHORT.run(List.of(side, side))).hasMessageContaining("one server");
      assertThat(calls).hasValue(0);
    }
  }

  /** Freezes the process that is named, and waits to be killed. */
  public static void main(String[] arguments) throws InterruptedException {
    new Freezer().freeze(List.of(ProcessHandle.of(Long.parseLong(arguments[0])).orElseThrow()));
    System.out.println("frozen");
    Thread.sleep(60_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noDescendantStaysFrozenWhenTheBenchmarkIsKilled(boolean forcibly) {
    try (Scratch scratch = new Scratch()) {
      ProcessHandle parent =
          scratch.startFamily("sh", new ProcessBuilder("sh", "-c", "sleep 60 & wait")).handle();
      ProcessHandle child =
          await().until(() -> parent.children().findAny().orElse(null), c -> c != null);
      ProcessBuilder java =
          new ProcessBuilder(
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-cp",
              System.getProperty("java.class.path"),
              TurnsTest.class.getName(),
              Long.toString(parent.pid()));
      Child benchmark = scratch.start("benchmark", java, "KILL");
      benchmark.awaitOutput("frozen");
      await().until(() -> isStopped(parent) && isStopped(child));

      assertThat(forcibly ? benchmark.handle().destroyForcibly() : benchmark.handle().destroy())
          .isTrue();

      await().until(() -> !isStopped(parent) && !isStopped(child));
    }
  }

  @Test
  void commandsGiveTheirOutputAndExitCodes() {
    assertThat(
            CommandTurns.run(List.of("echo one", "echo two >&2; exit 3"), Duration.ofSeconds(30)))
        .containsExactly(new CommandTurns.Ending(0, "one\n"), new CommandTurns.Ending(3, "two\n"));
  }

  @Test
  void commandsThatPassTheLimitEndWithTheirDescendants(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("pid");
    List<String> commands = List.of("true", "sleep 60 & echo $! > " + file + "; wait");

    assertThatThrownBy(() -> CommandTurns.run(commands, Duration.ofSeconds(1)))
        .hasMessageContaining("have not ended");

    long pid = Long.parseLong(Files.readString(file).strip());
    await().until(() -> ProcessHandle.of(pid).flatMap(left -> left.info().command()).isEmpty());
  }
}
