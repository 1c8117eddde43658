package io.lsd.tools.backup;

/** Runs an action if the process is told to stop, as by Ctrl-C, before this is closed. */
public final class ExitHook implements AutoCloseable {
  private final Thread hook;

  public ExitHook(Runnable action) {
    hook = new Thread(action, "lsd-exit");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException ignored) {
      // The process is stopping, so the action runs.
    }
  }
}
