package io.lsd.cli;

import io.lsd.raft.admin.Mover;
import io.lsd.tools.progress.Progress;
import java.io.PrintWriter;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** Prints what a move will do, and then draws how far it is. */
final class MoveProgress implements Mover.Listener, AutoCloseable {
  private final PrintWriter out;
  private final Progress progress;
  private @Nullable ProgressBar bar;

  MoveProgress(PrintWriter out, Progress progress) {
    this.out = out;
    this.progress = progress;
  }

  @Override
  public void say(String line) {
    out.println(line);
    out.flush();
  }

  @Override
  public void progress(int stepsDone, int steps, long bytesDone, long bytes) {
    if (bar == null) {
      bar = progress.steps("moving");
    }
    bar.maxHint(steps)
        .stepTo(stepsDone)
        .setExtraMessage(
            bytes == 0 ? "" : "copied " + (bytesDone >> 20) + " of " + (bytes >> 20) + " MiB");
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
