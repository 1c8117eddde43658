package io.lsd.server.rocks;

import io.lsd.api.LsdException;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** The way from the storage's threads to the owner, which the first failure or closing cuts. */
public final class Callbacks {
  private final Path folder;
  private final Executor owner;
  private final AtomicBoolean cut = new AtomicBoolean();

  Callbacks(Path folder, Executor owner) {
    this.folder = folder;
    this.owner = owner;
  }

  public void deliver(Runnable callback) {
    owner.execute(
        () -> {
          if (!cut.get()) {
            callback.run();
          }
        });
  }

  /** Stops the partition by throwing on its thread. */
  public void fail(String action, Throwable cause) {
    if (cut.compareAndSet(false, true)) {
      owner.execute(
          () -> {
            if (cause instanceof Error error) {
              throw error;
            }
            throw failure(action, cause);
          });
    }
  }

  LsdException failure(String action, Throwable cause) {
    return Failures.of(action, folder, cause);
  }

  public void cut() {
    cut.set(true);
  }
}
