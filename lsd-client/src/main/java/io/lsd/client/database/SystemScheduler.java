package io.lsd.client.database;

import io.lsd.cc.Scheduler;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The real clock, and one daemon thread for the client's timers. */
final class SystemScheduler implements Scheduler {
  private final ScheduledThreadPoolExecutor timers =
      new ScheduledThreadPoolExecutor(
          1,
          task -> {
            Thread thread = new Thread(task, "lsd-heartbeat");
            thread.setDaemon(true);
            return thread;
          },
          new ThreadPoolExecutor.DiscardPolicy());

  @Override
  public long nowMillis() {
    return System.nanoTime() / 1_000_000;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Timers are never cancelled.
  public void schedule(long delayMillis, Runnable task) {
    timers.schedule(task, delayMillis, TimeUnit.MILLISECONDS);
  }

  void close() {
    timers.shutdownNow();
  }
}
