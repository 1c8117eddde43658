package io.lsd.client.thread;

import java.util.Collection;

/** Starts and awaits the client's own threads. */
public final class Threads {
  private Threads() {}

  /** The clock of the client's deadlines. */
  public static long nowMillis() {
    return System.nanoTime() / 1_000_000;
  }

  /** A thread, not started yet, that does not keep the JVM alive. */
  public static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /**
   * Waits for the threads to end, except the caller's own, at most until that time. An interrupt is
   * kept for later.
   */
  public static void join(Collection<? extends Thread> threads, long untilMillis) {
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()
          && !thread.equals(Thread.currentThread())
          && nowMillis() < untilMillis) {
        try {
          thread.join(Math.max(1, untilMillis - nowMillis()));
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
