package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.client.database.StoredExpiries;
import io.lsd.tools.backup.Duplicates.Pair;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.KeyText;
import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/**
 * Loads a file into a cluster. Whatever can be known beforehand is checked before the first write,
 * each check in a pass of its own over the file, so that memory does not grow with the file.
 */
public final class Import {
  private static final int ENTRIES_PER_STEP = 1_024;

  private static final String NO_ROLLBACK =
      "is no rollback: keys that the backup lacks stay, so counters and balances may disagree with"
          + " them. To go back to the backup, import it into an empty cluster; to go back to any"
          + " moment, use lsd restore";

  private record Counts(long entries, long expiries) {}

  private final Source source;
  private final Rows.Opener rows;
  private final Progress progress;
  private final boolean isBackup;

  /** A plain file holds entries alone, with no header and no trailer. */
  public Import(Source source, boolean plain, Progress progress) {
    this(source, () -> new EntryFile(source, plain), progress, !plain);
  }

  /** For a source in another format. */
  public Import(Source source, Rows.Opener rows, Progress progress) {
    this(source, rows, progress, false);
  }

  private Import(Source source, Rows.Opener rows, Progress progress, boolean isBackup) {
    this.isBackup = isBackup;
    this.source = source;
    this.rows = rows;
    this.progress = progress;
  }

  /** Checks all that needs no cluster, and returns the number of entries. */
  public long check() throws IOException {
    return checkAndCount().entries();
  }

  private Counts checkAndCount() throws IOException {
    long entries = 0;
    long expiries = 0;
    boolean ascending = true;
    try (Rows file = rows.open();
        ProgressBar bar = progress.bytes("Checking", source.size())) {
      Key previous = null;
      for (Row row = file.next(); row != null; row = file.next()) {
        ascending &= previous == null || previous.compareTo(row.entry().key()) < 0;
        previous = row.entry().key();
        expiries += row.expiry() == null ? 0 : 1;
        if (entries++ % ENTRIES_PER_STEP == 0) {
          bar.stepTo(source.position());
        }
      }
    }
    if (!ascending) {
      refuseDuplicates(entries);
    }
    return new Counts(entries, expiries);
  }

  /** Checks the file, writes it, and returns the number of entries. */
  public long into(Database db, boolean overwrite) throws IOException {
    return into(db, overwrite, () -> StoredExpiries.hold(db));
  }

  /** The same, with the way to hold the cluster's expiries, whose result frees them. */
  long into(Database db, boolean overwrite, Supplier<Runnable> hold) throws IOException {
    Loader loader = new Loader(db, overwrite);
    try (ExitHook hook = new ExitHook(() -> progress.tell("Interrupted. " + loader.stop()))) {
      Counts counts = checkAndCount();
      Runnable release = holdExpiries(db, counts, hold);
      try {
        boolean inUse = !db.snapshot(view -> view.scan(KeyRange.all(), 1)).isEmpty();
        if (inUse && !overwrite) {
          refuseExisting(db, counts.entries());
        }
        if (inUse && isBackup) {
          progress.tell("warning: the cluster has data, so this import " + NO_ROLLBACK + ".");
        }
        if (overwrite && release != null) {
          removeExpiries(loader, new ExpiringKeys(db, counts.entries()));
        }
        write(loader, counts);
      } finally {
        if (release != null) {
          release.run();
        }
      }
      return counts.entries();
    } catch (IOException | LsdException failure) {
      throw new IOException(failure.getMessage() + ". " + loader.stop(), failure);
    }
  }

  /** Throws if the cluster has a key of that prefix. */
  public static void requireEmpty(Database db, Prefix only) throws IOException {
    List<Entry> found = db.snapshot(view -> view.scan(only.range(), 1));
    if (!found.isEmpty()) {
      throw new IOException(
          "the cluster is not empty: it has the key %s; restore into a cluster that %s, or to a file with --file"
              .formatted(
                  Quoting.excerpt(KeyText.format(found.get(0).key())),
                  only.isAll() ? "is empty" : "has no key of " + only.text()));
    }
  }

  /** Writes a restored state, all of whose keys have that prefix, where there is none of them. */
  public long intoEmpty(Database db, Prefix only) throws IOException {
    Counts counts = checkAndCount();
    requireEmpty(db, only);
    Loader loader = new Loader(db, false);
    try (ExitHook hook = new ExitHook(() -> progress.tell("Interrupted. " + stopRestore(loader)))) {
      Runnable release = holdExpiries(db, counts, () -> StoredExpiries.hold(db));
      try {
        write(loader, counts);
      } finally {
        if (release != null) {
          release.run();
        }
      }
      return counts.entries();
    } catch (IOException | LsdException failure) {
      throw new IOException(failure.getMessage() + ". " + stopRestore(loader), failure);
    }
  }

  private static String stopRestore(Loader loader) {
    String known = loader.stop();
    return loader.hasSent()
        ? "The restore is incomplete, so do not use the cluster: empty it, and restore again."
        : known;
  }

  /** Null for servers of the first release, which have none, and cannot take any. */
  private @Nullable Runnable holdExpiries(Database db, Counts counts, Supplier<Runnable> hold) {
    try {
      return hold.get();
    } catch (LsdException refusal) {
      if (counts.expiries() > 0 && StoredExpiries.isUnsupported(refusal)) {
        throw new LsdException(
            source.name() + " has expiries, but " + refusal.getMessage(), refusal);
      }
      StoredExpiries.checkNoneCanExist(db, refusal);
      return null;
    }
  }

  private void removeExpiries(Loader loader, ExpiringKeys expiring) throws IOException {
    if (!expiring.isEmpty()) {
      try (Rows file = rows.open();
          ProgressBar bar = progress.entries("Removing expiries", Progress.UNKNOWN)) {
        loader.removeExpiries(file, expiring::mayContain, bar);
      }
    }
  }

  private void write(Loader loader, Counts counts) throws IOException {
    try (Rows file = rows.open();
        ProgressBar bar = progress.entries("Importing", counts.entries())) {
      loader.writeValues(file, counts.expiries() > 0, bar);
    }
    if (counts.expiries() > 0) {
      try (Rows file = rows.open();
          ProgressBar bar = progress.entries("Setting expiries", counts.expiries())) {
        loader.setExpiries(file, bar);
      }
    }
  }

  private void refuseDuplicates(long entries) throws IOException {
    try (Rows file = rows.open();
        Duplicates duplicates = new Duplicates(entries / Duplicates.KEYS_PER_BUCKET + 1);
        ProgressBar bar = progress.entries("Comparing", entries)) {
      for (Row row = file.next(); row != null; row = file.next()) {
        duplicates.add(row);
        bar.step();
      }
      Pair pair = duplicates.find().orElse(null);
      if (pair != null) {
        throw new IOException(
            "%s line %s has the same key as line %s; remove one of them"
                .formatted(source.name(), pair.second(), pair.first()));
      }
    }
  }

  private void refuseExisting(Database db, long entries) throws IOException {
    try (Rows file = rows.open();
        ProgressBar bar = progress.entries("Looking up", entries)) {
      for (EntryBatch batch = EntryBatch.read(file); batch != null; batch = EntryBatch.read(file)) {
        Row row = batch.firstExisting(db).orElse(null);
        if (row != null) {
          throw new IOException(
              "%s line %s: the key %s already exists; pass --overwrite to replace existing keys%s"
                  .formatted(
                      source.name(),
                      row.line(),
                      Quoting.excerpt(row.entry().key().toString()),
                      isBackup ? ". That " + NO_ROLLBACK : ""));
        }
        bar.stepBy(batch.rows().size());
      }
    }
  }
}
