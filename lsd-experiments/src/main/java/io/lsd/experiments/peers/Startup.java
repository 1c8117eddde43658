package io.lsd.experiments.peers;

import io.lsd.bench.Child;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for a peer's servers to find each other. */
final class Startup {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(50);

  private Startup() {}

  /** Fails with a server's last words if it stops, or if the condition never holds. */
  static void await(String condition, List<Child> servers, BooleanSupplier holds) {
    long startNanos = System.nanoTime();
    while (!holds.getAsBoolean()) {
      for (Child server : servers) {
        if (!server.isAlive()) {
          throw server.failure("has stopped");
        }
      }
      if (System.nanoTime() - startNanos > PATIENCE.toNanos()) {
        throw servers.get(0).failure("waited " + PATIENCE.toSeconds() + " s for " + condition);
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
  }
}
