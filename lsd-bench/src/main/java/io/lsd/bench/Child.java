package io.lsd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A process that does not outlive this one. Its output goes to a file. */
public final class Child {
  private static final Duration LONGEST_START = Duration.ofSeconds(90);
  private static final long LONGEST_STOP_SECONDS = 10;
  private static final long POLL_MILLIS = 20;

  private final String name;
  private final Path log;
  private final String stopSignal;
  private final Process process;
  private final CompletableFuture<?> ended;

  Child(String name, ProcessBuilder command, Path log, String stopSignal) throws IOException {
    this.name = name;
    this.log = log;
    this.stopSignal = stopSignal;
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      Watchdog watchdog = new Watchdog("kill -" + stopSignal + " $1", Long.toString(process.pid()));
      // The number of a dead process may soon be another's.
      ended = process.onExit().thenRun(watchdog::dismiss);
    } catch (IOException failure) {
      process.destroyForcibly();
      throw failure;
    }
  }

  public long pid() {
    return process.pid();
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Zero once the process has ended. */
  Duration cpuTime() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }

  /** All that the process has printed. */
  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /**
   * Waits until the process has printed the text, and fails with its last words if it never does.
   */
  public void awaitOutput(String text) {
    long startNanos = System.nanoTime();
    while (true) {
      boolean alive = !exits(POLL_MILLIS);
      String output = output();
      if (output.contains(text)) {
        return;
      }
      if (!alive) {
        throw failure("failed");
      }
      if (System.nanoTime() - startNanos > LONGEST_START.toNanos()) {
        throw failure("is not ready after " + LONGEST_START.toSeconds() + " s");
      }
    }
  }

  /** Waits until the process ends by itself, and returns its exit code. */
  public int awaitExit() {
    if (!exits(LONGEST_START.toMillis())) {
      throw failure("has not ended after " + LONGEST_START.toSeconds() + " s");
    }
    ended.join();
    return process.exitValue();
  }

  /** Says what became of the process, with its last words. */
  public IllegalStateException failure(String what) {
    List<String> lines = output().strip().lines().toList();
    List<String> last = lines.subList(Math.max(0, lines.size() - 3), lines.size());
    return new IllegalStateException(name + " " + what + ": " + String.join(" ", last));
  }

  /** Sends a signal such as {@code STOP}, for which Java has no call. */
  void signal(String signal) {
    if (!process.isAlive()) {
      return;
    }
    try {
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + pid()).start().onExit().join();
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot signal " + name, failure);
    }
  }

  /** {@code kill -9}, and waits for the end. */
  public void kill() {
    process.destroyForcibly();
    ended.join();
  }

  void stop() {
    if (!stopSignal.equals("KILL")) {
      signal(stopSignal);
      exits(TimeUnit.SECONDS.toMillis(LONGEST_STOP_SECONDS));
    }
    kill();
  }

  private boolean exits(long millis) {
    return process
        .onExit()
        .thenApply(unused -> true)
        .completeOnTimeout(false, millis, TimeUnit.MILLISECONDS)
        .join();
  }
}
