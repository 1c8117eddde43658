package io.lsd.bench.turns;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Stops and continues processes with all their descendants. None stays stopped, however this
 * process ends: the shell that sends the signals continues them all when its input closes.
 */
final class Freezer implements AutoCloseable {
  /** A line has a signal, the processes to send it to, and all that are stopped after it. */
  private static final String SCRIPT =
      """
      trap '' INT TERM HUP PIPE
      stopped=
      while IFS=: read -r signal targets all; do
        stopped=$all
        kill -"$signal" $targets
        echo
      done
      [ -z "$stopped" ] || kill -CONT $stopped
      """;

  private final Process shell;
  private final Map<List<ProcessHandle>, Set<ProcessHandle>> frozen = new HashMap<>();

  /** The other hooks ask servers to stop, which a frozen one would not hear. */
  private final Thread hook = new Thread(this::release, "bench-thaw");

  private boolean released;

  Freezer() {
    try {
      shell =
          new ProcessBuilder("sh", "-c", SCRIPT, "lsd-freezer")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot start a shell to send signals", failure);
    }
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Parents stop before their children are listed, so that no new child escapes. */
  synchronized void freeze(List<ProcessHandle> roots) {
    Set<ProcessHandle> family = new LinkedHashSet<>();
    frozen.put(roots, family);
    List<ProcessHandle> found = roots.stream().filter(ProcessHandle::isAlive).toList();
    while (!found.isEmpty()) {
      family.addAll(found);
      send("STOP", found.stream());
      found =
          roots.stream()
              .flatMap(ProcessHandle::descendants)
              .filter(process -> !family.contains(process))
              .toList();
    }
  }

  synchronized void thaw(List<ProcessHandle> roots) {
    Set<ProcessHandle> family = frozen.remove(roots);
    if (family != null && !family.isEmpty()) {
      send("CONT", family.stream());
    }
  }

  private void send(String signal, Stream<ProcessHandle> targets) {
    if (released) {
      throw new IllegalStateException("the turns were interrupted");
    }
    String all = numbers(frozen.values().stream().flatMap(Set::stream));
    String line = signal + ":" + numbers(targets) + ":" + all + "\n";
    try {
      shell.getOutputStream().write(line.getBytes(US_ASCII));
      shell.getOutputStream().flush();
      if (shell.getInputStream().read() < 0) {
        throw new IOException("its shell has ended");
      }
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot send SIG" + signal + ": " + failure, failure);
    }
  }

  private static String numbers(Stream<ProcessHandle> processes) {
    return processes.map(process -> Long.toString(process.pid())).collect(Collectors.joining(" "));
  }

  /** Returns once all run again. */
  @Override
  public void close() {
    release();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException expected) {
      // The hooks are running already.
    }
  }

  private synchronized void release() {
    released = true;
    try {
      shell.getOutputStream().close();
    } catch (IOException expected) {
      // The shell has ended already.
    }
    shell.onExit().join();
  }
}
