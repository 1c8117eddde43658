package io.lsd.client.database;

import io.lsd.cc.Scheduler;
import io.lsd.client.thread.Threads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The real clock, and one daemon thread for the client's timers. */
final class SystemScheduler implements Scheduler {
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final ScheduledThreadPoolExecutor timers;

  SystemScheduler() {
    timers =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = Threads.daemon("lsd-heartbeat", task);
              threads.add(thread);
              return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());
  }

  static long now() {
    return Threads.nowMillis();
  }

  @Override
  public long wallMillis() {
    return System.currentTimeMillis();
  }

  @Override
  public long nowMillis() {
    return now();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Timers are never cancelled.
  public void schedule(long delayMillis, Runnable task) {
    timers.schedule(task, delayMillis, TimeUnit.MILLISECONDS);
  }

  /** Drops the timers, and waits for the thread at most until that time. */
  void close(long untilMillis) {
    timers.shutdownNow();
    Threads.join(threads, untilMillis);
  }
}
