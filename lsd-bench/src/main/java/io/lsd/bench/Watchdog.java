package io.lsd.bench;

import java.io.IOException;

/**
 * A shell that runs a command if this process dies, also by {@code kill -9}, which no shutdown hook
 * sees. It waits on a pipe that the kernel then closes.
 */
final class Watchdog {
  private final Process shell;

  /** The command finds the argument in {@code $1}. */
  Watchdog(String command, String argument) throws IOException {
    String script = "trap '' INT TERM HUP; read -r line; " + command;
    shell =
        new ProcessBuilder("sh", "-c", script, "lsd-watchdog", argument)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
  }

  void dismiss() {
    // The handle's method leaves the pipe open, so the shell cannot take this for our death.
    shell.toHandle().destroyForcibly();
  }
}
