package io.lsd.server.owner;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Starts and awaits a partition's threads. An interrupt does not end a wait, because what follows
 * it frees native memory that the thread may still be using.
 */
public final class PartitionThreads {
  private interface Wait {
    boolean isOver() throws InterruptedException;
  }

  private PartitionThreads() {}

  /** A thread, not started yet, that does not keep the JVM alive. */
  public static Thread daemon(String name, Runnable body) {
    Thread thread = new Thread(body, name);
    thread.setDaemon(true);
    return thread;
  }

  public static void join(Thread thread) {
    await(
        () -> {
          thread.join();
          return true;
        });
  }

  /** Shuts the pool down and waits for its tasks. */
  public static void finish(ExecutorService pool) {
    pool.shutdown();
    await(() -> pool.awaitTermination(1, TimeUnit.DAYS));
  }

  private static void await(Wait wait) {
    boolean interrupted = false;
    boolean over = false;
    while (!over) {
      try {
        over = wait.isOver();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
