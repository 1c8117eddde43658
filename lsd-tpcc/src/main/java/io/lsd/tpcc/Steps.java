package io.lsd.tpcc;

import java.io.PrintWriter;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** A progress bar. Without a terminal it prints a line every few seconds. Thread-safe. */
final class Steps implements AutoCloseable {
  private static final int COLUMNS = 79;

  private final PrintWriter out;

  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22.
  private final boolean terminal = System.console() != null;

  private final ProgressBar bar;

  Steps(String task, int total, PrintWriter out) {
    this.out = out;
    bar =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(terminal ? 250 : 5000)
            .setConsumer(new DelegatingProgressBarConsumer(this::draw, COLUMNS))
            .build();
  }

  void step() {
    bar.step();
  }

  @Override
  public void close() {
    bar.close();
    out.print(terminal ? "\n" : "");
    out.flush();
  }

  private void draw(String line) {
    out.print(terminal ? "\r" + line : line + "\n");
    out.flush();
  }
}
