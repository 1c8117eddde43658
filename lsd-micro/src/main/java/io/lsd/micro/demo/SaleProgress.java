package io.lsd.micro.demo;

import io.lsd.bench.Load;
import io.lsd.bench.Progress;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** A bar that is redrawn in place, for a terminal. */
record SaleProgress(PrintWriter terminal) implements Progress {
  private static final int WIDTH = 30;

  @Override
  public void update(Load load, Duration elapsed, long commits) {
    long totalNanos = load.warmup().plus(load.window()).toNanos();
    int filled = (int) Math.min(WIDTH, Math.round(1.0 * WIDTH * elapsed.toNanos() / totalNanos));
    terminal.printf(
        Locale.ROOT,
        "\r  [%s%s] %,10d orders  %-10s",
        "#".repeat(filled),
        ".".repeat(WIDTH - filled),
        commits,
        elapsed.compareTo(load.warmup()) < 0 ? "warming up" : "");
    terminal.flush();
  }

  /** Blanks the bar, so that the next line takes its place. */
  void erase() {
    terminal.print("\r" + " ".repeat(WIDTH + 35) + "\r");
    terminal.flush();
  }
}
