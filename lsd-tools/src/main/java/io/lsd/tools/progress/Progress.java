package io.lsd.tools.progress;

import io.lsd.tools.text.Terminals;
import java.io.PrintWriter;
import java.text.DecimalFormat;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/**
 * What a long command tells the person who waits for it. A bar is redrawn in place, and wiped when
 * it is closed. Any thread may advance it.
 *
 * @param bars whether to draw them; they would fill a log with carriage returns
 */
public record Progress(PrintWriter err, boolean bars) {
  public static final long UNKNOWN = -1;

  private static final int BAR_COLUMNS = 79;
  private static final int REDRAW_MILLIS = 250;
  private static final int FIRST_DRAWING_SECONDS = 10;
  private static final int LOG_LINE_MILLIS = 5000;

  /** Draws bars if the standard error of this process is a terminal. */
  public static Progress on(PrintWriter err) {
    return new Progress(err, Terminals.showsErrors());
  }

  /** A bar that counts entries, and shows how many pass in a second. */
  public ProgressBar entries(String task, long total) {
    return show(bar(task, total).showSpeed(new DecimalFormat("#")));
  }

  public ProgressBar bytes(String task, long total) {
    return show(bar(task, total).setUnit(" KiB", 1 << 10));
  }

  /** A bar that counts milliseconds, and shows seconds. */
  public ProgressBar time(String task, Duration total) {
    return show(bar(task, total.toMillis()).hideEta().setUnit(" s", 1000));
  }

  /** A bar whose number of steps is set later. */
  public ProgressBar steps(String task) {
    return show(bar(task, UNKNOWN));
  }

  /** A bar for work that takes minutes. Without a terminal it is a line every few seconds. */
  public ProgressBar loggedSteps(String task, long total) {
    return bars
        ? show(bar(task, total))
        : bar(task, total)
            .setUpdateIntervalMillis(LOG_LINE_MILLIS)
            .setConsumer(new DelegatingProgressBarConsumer(this::tell, BAR_COLUMNS))
            .build();
  }

  /** Prints a line, in place of the bar if there is one. The bar goes on below. */
  public void tell(String message) {
    wipe();
    err.println(message);
    err.flush();
  }

  private ProgressBarBuilder bar(String task, long total) {
    ProgressBarBuilder builder = new ProgressBarBuilder();
    if (total == UNKNOWN) {
      builder.hideEta();
    }
    return builder
        .setTaskName(task)
        .setInitialMax(total)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(REDRAW_MILLIS);
  }

  /** Waits for the first drawing, because the library does not wipe a bar that is closed before. */
  private ProgressBar show(ProgressBarBuilder builder) {
    CountDownLatch drawn = new CountDownLatch(1);
    Consumer<String> drawing =
        line -> {
          drawn.countDown();
          draw(line);
        };
    builder.setConsumer(
        new DelegatingProgressBarConsumer(drawing, BAR_COLUMNS) {
          @Override
          public void close() {
            wipe();
          }
        });
    ProgressBar bar = builder.build();
    try {
      drawn.await(FIRST_DRAWING_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return bar;
  }

  private void wipe() {
    draw(" ".repeat(BAR_COLUMNS) + "\r");
  }

  private void draw(String line) {
    if (bars) {
      err.print("\r" + line);
      err.flush();
    }
  }
}
