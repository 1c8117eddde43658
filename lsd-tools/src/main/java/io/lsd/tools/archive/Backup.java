package io.lsd.tools.archive;

import io.lsd.api.Database;
import io.lsd.api.HistoryGoneException;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.client.database.Base;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.Cursor;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Times;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** Keeps a directory up to date with a cluster. One thread works; any may stop it or watch it. */
public final class Backup implements Closeable {
  /**
   * How a backup works.
   *
   * @param keep how far back it must be able to restore; null to remove nothing
   * @param patience how long the cluster may be silent before that is reported
   * @param period how often it saves, while it copies a base or follows
   * @param leastLogBytes a base is due once the logs since the last outweigh both it and this
   */
  public record Settings(
      @Nullable Duration keep, Duration patience, Duration period, long leastLogBytes) {
    public Settings(@Nullable Duration keep, Duration patience) {
      this(keep, patience, Duration.ofSeconds(5), 16 << 20);
    }
  }

  private static final Duration POLL = Duration.ofMillis(100);

  /** With no commits, a log only moves the backup's end, which is not worth a file each period. */
  private static final int QUIET_PERIODS = 12;

  private final StoredHistory history;
  private final Directory directory;
  private final Settings settings;
  private final Progress progress;

  private @Nullable Recorder recorder;
  private boolean following;
  private boolean troubled;
  private long baseKeys = -1;
  private volatile boolean stopped;
  private volatile @Nullable Instant reached;

  private Backup(StoredHistory history, Directory directory, Settings settings, Progress progress) {
    this.history = history;
    this.directory = directory;
    this.settings = settings;
    this.progress = progress;
    noteReached();
  }

  /** Takes the directory. It is not touched unless the cluster keeps history. */
  public static Backup open(Database db, Path directory, Settings settings, Progress progress)
      throws IOException {
    StoredHistory history = StoredHistory.of(db);
    return new Backup(
        history, Directory.open(directory, now(history).cluster()), settings, progress);
  }

  private static Cursor now(StoredHistory history) {
    try (StoredFeed feed = history.fromNow(KeyRange.all())) {
      return Cursor.parse(feed.cursor());
    }
  }

  /** Adds every commit that was applied before this call, and says what it has done. */
  public String update() throws IOException {
    try {
      long commits = bringUpToDate().commits();
      return "backed up %s%s %s; %s can restore any time %s"
          .formatted(
              baseKeys < 0 ? "" : "a base of " + Quoting.entries(baseKeys) + " and ",
              commits,
              commits == 1 ? "commit" : "commits",
              directory,
              directory.index().extent());
    } catch (IOException failure) {
      throw explained(failure);
    }
  }

  /** Goes on until it is stopped, however long servers are down. */
  public void follow() throws IOException {
    following = true;
    try {
      while (!stopped) {
        try {
          keepUp(patiently(this::bringUpToDate));
        } catch (HistoryGoneException gone) {
          if (recorder == null || recorder.chain().bases().isEmpty()) {
            throw gone;
          }
          // Starting over reports the gap and begins a new chain, or fails if history is off.
          salvage();
        }
      }
    } catch (CancellationException stop) {
      salvage();
    } catch (IOException failure) {
      throw explained(failure);
    }
  }

  private Recorder bringUpToDate() throws IOException {
    prune();
    Recorder current = recorder == null ? start() : recorder;
    recorder = current;
    if (!current.chain().bases().isEmpty()) {
      try (ProgressBar bar = progress.time("Catching up", Duration.ZERO)) {
        current.catchUp(bar, this::checkRunning);
      }
      save(current);
    }
    maintain(current);
    return current;
  }

  private Recorder start() {
    Cursor now = now(history);
    Index index = directory.index();
    if (!now.cluster().equals(index.cluster())) {
      throw new LsdException("the servers now belong to another cluster than " + directory);
    }
    if (!index.chains().isEmpty()) {
      try {
        return new Recorder(directory, history, index.last(), settings.patience());
      } catch (HistoryGoneException gone) {
        warn(
            "the backup has a gap after %s, and goes on with a new base: %s"
                .formatted(Times.format(index.last().end().mark().date()), gone.getMessage()));
      }
    }
    Chain.Position first = new Chain.Position(0, 0, new Mark(now, Instant.EPOCH));
    Chain chain = new Chain(directory.newStamp(), List.of(), first);
    return new Recorder(directory, history, chain, settings.patience());
  }

  private void keepUp(Recorder current) throws IOException {
    progress.tell(
        "following; " + directory + " can restore any time " + directory.index().extent());
    int quiet = 0;
    while (true) {
      long startNanos = System.nanoTime();
      while (!stopped && !isPeriodOver(startNanos)) {
        current.poll(POLL);
      }
      if (stopped) {
        finish(current);
        return;
      }
      catchUp(current);
      if (current.hasUnsavedCommits() || ++quiet == QUIET_PERIODS) {
        quiet = 0;
        save(current);
        maintain(current);
      }
    }
  }

  /** The last commits before a planned stop, as of the whole cluster, are worth a short wait. */
  private void finish(Recorder current) throws IOException {
    try {
      current.catchUp(null, () -> {});
    } catch (UnavailableException down) {
      warn("the last commits may be missing: " + down.getMessage());
    }
    save(current);
  }

  /** Saves what has been read, and gives up the feed. */
  private void salvage() throws IOException {
    try (Recorder ended = recorder) {
      recorder = null;
      if (ended != null && ended.hasUnsavedCommits()) {
        save(ended);
      }
    }
  }

  private void maintain(Recorder current) throws IOException {
    if (isBaseDue(current.chain())) {
      copyBase(current);
    }
    prune();
  }

  /** A base bounds the time of a restore, and lets the files before it go. */
  private boolean isBaseDue(Chain chain) {
    if (chain.bases().isEmpty()) {
      return true;
    }
    Chain.Start base = chain.newest();
    Duration keep = settings.keep();
    long logBytes = chain.end().bytes() - base.replay().bytes();
    return logBytes > Math.max(base.bytes(), settings.leastLogBytes())
        || (keep != null && base.date().plus(keep).isBefore(chain.end().mark().date()));
  }

  /** Follows the history meanwhile, which may be kept for less time than the copy takes. */
  private void copyBase(Recorder current) throws IOException {
    Chain.Position replay = current.beginBase();
    Base base = patiently(() -> history.base(KeyRange.all()));
    String name = Format.base(directory.newStamp());
    long keys = 0;
    try (BaseFile file = new BaseFile(directory.resolve(name));
        ProgressBar bar = progress.entries("Copying", Progress.UNKNOWN)) {
      long savedNanos = System.nanoTime();
      for (int partition : base.partitions()) {
        List<Base.Row> page;
        do {
          page = patiently(() -> base.next(partition));
          for (Base.Row row : page) {
            file.add(row);
          }
          keys += page.size();
          bar.stepTo(keys);
          current.poll(Duration.ZERO);
          if (isPeriodOver(savedNanos)) {
            catchUp(current);
            save(current);
            savedNanos = System.nanoTime();
          }
        } while (!page.isEmpty());
      }
      catchUp(current);
      Instant date = current.dateAfterAll();
      long bytes = file.publish();
      // Under load the last round ended with commits that are later than the date it vouches for.
      catchUp(current);
      current.endBase(new Chain.Start(name, bytes, replay, base.end(), date));
    }
    baseKeys = keys;
    noteReached();
  }

  private boolean isPeriodOver(long sinceNanos) {
    return System.nanoTime() - sinceNanos >= settings.period().toNanos();
  }

  private void catchUp(Recorder current) throws IOException {
    patiently(
        () -> {
          current.catchUp(null, this::checkRunning);
          return current;
        });
  }

  private interface Step<T> {
    T run() throws IOException;
  }

  /** A backup that follows tries again for as long as servers are down. */
  private <T> T patiently(Step<T> step) throws IOException {
    while (true) {
      checkRunning();
      try {
        T result = step.run();
        if (troubled) {
          troubled = false;
          progress.tell("the cluster answers again");
        }
        return result;
      } catch (UnavailableException down) {
        if (recorder != null && recorder.hasUnsavedCommits()) {
          save(recorder);
        }
        if (!following || Thread.currentThread().isInterrupted()) {
          throw down;
        }
        if (!troubled) {
          warn(down.getMessage() + "; still trying");
        }
        troubled = true;
        LockSupport.parkNanos(POLL.toNanos());
      }
    }
  }

  private void checkRunning() {
    if (stopped) {
      throw new CancellationException("the backup was stopped");
    }
  }

  private void save(Recorder current) throws IOException {
    current.save();
    noteReached();
  }

  private void prune() throws IOException {
    Duration keep = settings.keep();
    Instant end = reached;
    if (keep != null && end != null) {
      directory.prune(end.minus(keep));
      if (recorder != null) {
        recorder.notePruning();
      }
    }
  }

  private void noteReached() {
    Index index = directory.index();
    reached = index.chains().isEmpty() ? null : index.last().end().mark().date();
  }

  private void warn(String message) {
    progress.tell("warning: " + Quoting.printable(message));
  }

  private IOException explained(IOException failure) {
    if (failure instanceof DamagedBackupException) {
      return failure;
    }
    Index index = directory.index();
    return new IOException(
        "cannot write in %s: %s; %s"
            .formatted(
                directory,
                failure instanceof AccessDeniedException
                    ? "permission denied"
                    : failure.getMessage(),
                index.chains().isEmpty()
                    ? "it holds nothing to restore yet"
                    : "it can still restore any time " + index.extent()),
        failure);
  }

  /** The last date that can be restored. */
  public Optional<Instant> reached() {
    return Optional.ofNullable(reached);
  }

  /** Makes {@link #follow} save and return. */
  public void stop() {
    stopped = true;
  }

  @Override
  public void close() throws IOException {
    try (directory) {
      if (recorder != null) {
        recorder.close();
      }
    }
  }
}
