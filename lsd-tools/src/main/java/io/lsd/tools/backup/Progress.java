package io.lsd.tools.backup;

import java.io.PrintWriter;
import java.text.DecimalFormat;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** What a long export or import tells the person who waits for it. */
public final class Progress {
  public static final long UNKNOWN = -1;
  private static final int BAR_COLUMNS = 79;

  private final PrintWriter err;
  private final boolean bars;

  /** Bars are for a terminal: they would fill a log with carriage returns. */
  public Progress(PrintWriter err, boolean bars) {
    this.err = err;
    this.bars = bars;
  }

  /** A bar that counts entries, and is wiped when closed. */
  public ProgressBar entries(String task, long total) {
    return bar(task, total).showSpeed(new DecimalFormat("#")).build();
  }

  /** A bar whose number of steps is set later. */
  public ProgressBar steps(String task) {
    return bar(task, UNKNOWN).build();
  }

  public ProgressBar bytes(String task, long total) {
    return bar(task, total).setUnit(" KiB", 1 << 10).build();
  }

  /** Prints a line, below the bar if there is one. */
  public void tell(String message) {
    err.println((bars ? "\n" : "") + message);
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
        .setUpdateIntervalMillis(250)
        .setConsumer(
            new DelegatingProgressBarConsumer(this::draw, BAR_COLUMNS) {
              @Override
              public void close() {
                draw(" ".repeat(BAR_COLUMNS) + "\r");
              }
            });
  }

  private void draw(String line) {
    if (bars) {
      err.print("\r" + line);
      err.flush();
    }
  }
}
