package io.lsd.bench;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** Hears from the driver a few times a second, on the thread that called it. */
public interface RunListener {
  RunListener NONE = (load, elapsed, commits) -> {};

  /** The time and the commits are counted from the start of the warm-up. */
  void update(Load load, Duration elapsed, long commits);

  /** Prints a line each second. Serves one run. */
  static RunListener lines(PrintWriter out) {
    return new RunListener() {
      private Duration lastElapsed = Duration.ZERO;
      private long lastCommits;

      @Override
      public void update(Load load, Duration elapsed, long commits) {
        if (elapsed.toSeconds() == lastElapsed.toSeconds()) {
          return;
        }
        double rate = 1e9 * (commits - lastCommits) / elapsed.minus(lastElapsed).toNanos();
        String phase = elapsed.toSeconds() <= load.warmup().toSeconds() ? "  (warm-up)" : "";
        out.printf(Locale.ROOT, "%4d s %,11.0f commits/s%s%n", elapsed.toSeconds(), rate, phase);
        out.flush();
        lastElapsed = elapsed;
        lastCommits = commits;
      }
    };
  }
}
