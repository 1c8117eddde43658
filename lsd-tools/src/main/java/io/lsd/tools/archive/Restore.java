package io.lsd.tools.archive;

import io.lsd.api.Database;
import io.lsd.internal.data.Span;
import io.lsd.tools.backup.Export;
import io.lsd.tools.backup.Import;
import io.lsd.tools.backup.Source;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Times;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/**
 * Gives the state of a backup at one moment, once. It reads and checks all the files that it needs
 * before it writes anything. It takes no lock, so a backup may go on meanwhile.
 */
public final class Restore {
  private static final int SORT_BYTES = 64 << 20;

  private final Plan plan;
  private final Prefix only;
  private final Progress progress;

  private boolean stopped;
  private boolean metCursor;
  private @Nullable Instant lastCommit;

  /** Throws unless the backup has that moment. */
  public Restore(Path directory, Moment moment, Prefix only, Progress progress) throws IOException {
    this.plan = Plan.of(directory, moment);
    this.only = only;
    this.progress = progress;
  }

  /** Writes an export, and returns the number of its entries. */
  public long writeTo(OutputStream out) throws IOException {
    try (Replay replay = new Replay((Span) only.range(), SORT_BYTES)) {
      read(replay);
      return Export.toStream(replay.state(), only, out, progress);
    }
  }

  /** The cluster must have no key of the prefix. Returns the number of entries. */
  public long into(Database db) throws IOException {
    Import.requireEmpty(db, only);
    try (Source export = Source.written(this::writeTo, "the restored state")) {
      return new Import(export, false, progress).intoEmpty(db, only);
    }
  }

  private void read(Replay replay) throws IOException {
    Chain chain = plan.chain();
    Chain.Position at = plan.base().replay();
    try (ProgressBar bar = progress.bytes("Replaying", plan.bytes())) {
      BaseFile.read(plan.directory().resolve(plan.base().file()), bar, replay::load);
      while (at.log() < chain.end().log() && !stopped && !plan.stopsBy(at.mark())) {
        Path file = plan.directory().resolve(chain.log(at.log()));
        LogFile.Summary log = LogFile.read(file, at.mark(), commit -> offer(commit, replay));
        at = at.after(log);
        bar.stepBy(log.bytes());
      }
    }
    Check.end(plan.directory(), chain, at);
    if (plan.moment() instanceof Moment.AtCursor wanted
        && Plan.isOfACommit(wanted.cursor())
        && !metCursor) {
      throw new IOException(
          "the backup in %s lacks the commit of that cursor, which is of another copy of the cluster"
              .formatted(plan.directory()));
    }
  }

  private void offer(LoggedCommit commit, Replay replay) throws IOException {
    metCursor |=
        plan.moment() instanceof Moment.AtCursor at && commit.compareWith(at.cursor()) == 0;
    stopped |= plan.stopsBefore(commit);
    if (!stopped) {
      replay.apply(commit.results());
      lastCommit = commit.time();
    }
  }

  /** Which state has been restored, in words. */
  public String moment() {
    if (plan.moment() instanceof Moment.AtCursor at) {
      String time = Times.format(at.cursor().time());
      return Plan.isOfACommit(at.cursor())
          ? (at.inclusive() ? "through" : "before") + " the commit of " + time
          : "as of " + time;
    }
    Instant date =
        plan.moment() instanceof Moment.At at ? at.date() : plan.chain().end().mark().date();
    return "as of "
        + Times.format(date)
        + (lastCommit == null ? "" : ", through the commit of " + Times.format(lastCommit));
  }
}
