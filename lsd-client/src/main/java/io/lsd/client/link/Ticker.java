package io.lsd.client.link;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Repeats a task until it is stopped, whatever the task throws: only a tick can free a caller that
 * is in a socket. Its link's lock guards it.
 */
final class Ticker {
  private static final Logger LOG = LoggerFactory.getLogger(Ticker.class);

  private final ScheduledExecutorService timer;
  private final long periodMillis;
  private final Runnable task;
  private @Nullable Future<?> ticks;

  Ticker(ScheduledExecutorService timer, long periodMillis, Runnable task) {
    this.timer = timer;
    this.periodMillis = periodMillis;
    this.task = task;
  }

  /** Does nothing if it is running. */
  void start() {
    if (ticks == null) {
      ticks =
          timer.scheduleWithFixedDelay(
              this::tick, periodMillis, periodMillis, TimeUnit.MILLISECONDS);
    }
  }

  void stop() {
    if (ticks != null) {
      ticks.cancel(false);
      ticks = null;
    }
  }

  private void tick() {
    try {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        LOG.error("A timer of the client failed", e);
      }
    } catch (OutOfMemoryError noRoomToReport) {
      // The next tick tries again.
    }
  }
}
