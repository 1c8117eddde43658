package io.lsd.tools.progress;

import io.lsd.tools.text.Terminals;
import java.io.PrintWriter;
import java.text.DecimalFormat;
import java.time.Duration;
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
  private static final int LOG_LINE_MILLIS = 5000;

  /** Draws bars if the standard error of this process is a terminal. */
  public static Progress on(PrintWriter err) {
    return new Progress(err, Terminals.showsErrors());
  }

  /** A bar that counts entries, and shows how many pass in a second. */
  public ProgressBar entries(String task, long total) {
    return bar(task, total).showSpeed(new DecimalFormat("#")).build();
  }

  public ProgressBar bytes(String task, long total) {
    return bar(task, total).setUnit(" KiB", 1 << 10).build();
  }

  /** A bar that counts milliseconds, and shows seconds. */
  public ProgressBar time(String task, Duration total) {
    return bar(task, total.toMillis()).hideEta().setUnit(" s", 1000).build();
  }

  /** A bar whose number of steps is set later. */
  public ProgressBar steps(String task) {
    return bar(task, UNKNOWN).build();
  }

  /** A bar for work that takes minutes. Without a terminal it is a line every few seconds. */
  public ProgressBar loggedSteps(String task, long total) {
    ProgressBarBuilder builder = bar(task, total);
    if (!bars) {
      builder
          .setUpdateIntervalMillis(LOG_LINE_MILLIS)
          .setConsumer(new DelegatingProgressBarConsumer(this::tell, BAR_COLUMNS));
    }
    return builder.build();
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
        .setUpdateIntervalMillis(REDRAW_MILLIS)
        .setConsumer(
            new DelegatingProgressBarConsumer(this::draw, BAR_COLUMNS) {
              @Override
              public void close() {
                wipe();
              }
            });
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
