package io.lsd.tools.archive;

import io.lsd.api.KeyRange;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.HistoryStatus;
import io.lsd.client.history.StoredCommit;
import io.lsd.tools.history.CatchUp;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** Writes the commits of a feed as the logs of one chain. */
final class Recorder implements Closeable {
  private static final int FULL_LOG_BYTES = 64 << 20;

  private final Directory directory;
  private final StoredHistory history;
  private final StoredFeed feed;
  private final Duration patience;

  private Chain chain;
  private @Nullable LogFile open;

  /** No commit of this date or before is still to be read. */
  private Instant date;

  private Instant latestCommitDate = Instant.EPOCH;
  private long commits;

  /**
   * Goes on from the end of the chain.
   *
   * @throws io.lsd.api.HistoryGoneException if the history does not
   */
  Recorder(Directory directory, StoredHistory history, Chain chain, Duration patience) {
    this.directory = directory;
    this.history = history;
    this.chain = chain;
    this.patience = patience;
    this.date = chain.end().mark().date();
    this.feed = history.after(KeyRange.all(), chain.end().mark().cursor().toString());
  }

  /** Through its last whole log. */
  Chain chain() {
    return chain;
  }

  long commits() {
    return commits;
  }

  boolean hasUnsavedCommits() {
    return open != null;
  }

  /** Reads what comes within that time. */
  void poll(Duration wait) throws IOException {
    add(feed.read(wait));
  }

  /**
   * Reads every commit that was applied before this call. The check may throw to end that early.
   */
  void catchUp(@Nullable ProgressBar bar, Runnable check) throws IOException {
    Instant wall =
        history.status().partitions().stream()
            .map(HistoryStatus.Partition::wall)
            .min(Comparator.naturalOrder())
            .orElseThrow();
    Instant from = feed.reached();
    Instant goal = history.now(KeyRange.all());
    if (bar != null) {
      bar.maxHint(Math.max(1, Duration.between(from, goal).toMillis()));
    }
    CatchUp.through(
        goal,
        feed,
        patience,
        next -> {
          if (!next.isEmpty()) {
            Instant read = LoggedCommit.of(next.get(next.size() - 1)).date();
            advance(Mark.earlier(read, wall));
          }
          add(next);
          check.run();
          if (bar != null) {
            bar.stepTo(Duration.between(from, feed.reached()).toMillis());
          }
        });
    advance(wall);
  }

  /** Commits may still come within the millisecond that a wall clock shows. */
  private void advance(Instant wall) {
    date = Mark.later(date, wall.minusMillis(1));
  }

  private void add(List<StoredCommit> next) throws IOException {
    for (StoredCommit stored : next) {
      LoggedCommit commit = LoggedCommit.of(stored);
      log().add(commit);
      latestCommitDate = Mark.later(latestCommitDate, commit.date());
      commits++;
    }
    if (open != null && open.contentBytes() >= FULL_LOG_BYTES) {
      save();
    }
  }

  private LogFile log() throws IOException {
    if (open == null) {
      open = new LogFile(directory.resolve(chain.log(chain.end().log())), chain.end().mark());
    }
    return open;
  }

  /** Makes all that has been read part of the backup, or of the chain that waits for its base. */
  void save() throws IOException {
    seal();
    if (!chain.bases().isEmpty()) {
      directory.commit(directory.index().with(chain));
    }
  }

  private void seal() throws IOException {
    try (LogFile log = log()) {
      open = null;
      chain = chain.with(log.publish(new Mark(Cursor.parse(feed.cursor()), date)));
    }
  }

  /** Forgets the bases that have been pruned, which the next index would otherwise name again. */
  void notePruning() {
    Chain stored = directory.index().last();
    if (stored.stamp().equals(chain.stamp())) {
      chain = new Chain(chain.stamp(), stored.bases(), chain.end());
    }
  }

  /** Ends the open log, and returns where the replay over a base that begins now must start. */
  Chain.Position beginBase() throws IOException {
    if (open != null) {
      save();
    }
    latestCommitDate = Instant.EPOCH;
    return chain.end();
  }

  /** The first date for which a restore replays all that has been read since the base began. */
  Instant dateAfterAll() {
    return Mark.later(latestCommitDate, date);
  }

  /** Adds a base. The feed must have reached the time from which that is exact. */
  void endBase(Chain.Start base) throws IOException {
    seal();
    chain = chain.with(base);
    directory.commit(directory.index().with(chain));
  }

  @Override
  public void close() throws IOException {
    feed.close();
    if (open != null) {
      open.close();
    }
  }
}
