package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.tools.backup.Duplicates.Pair;
import io.lsd.tools.backup.EntryFile.Row;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import me.tongfei.progressbar.ProgressBar;

/**
 * Loads a file into a cluster. Whatever can be known beforehand is checked before the first write,
 * each check in a pass of its own over the file, so that memory does not grow with the file.
 */
public final class Import {
  private static final int ENTRIES_PER_STEP = 1_024;

  private final Source source;
  private final boolean plain;
  private final Progress progress;

  /** A plain file holds entries alone, with no header and no trailer. */
  public Import(Source source, boolean plain, Progress progress) {
    this.source = source;
    this.plain = plain;
    this.progress = progress;
  }

  /** Checks all that needs no cluster, and returns the number of entries. */
  public long check() throws IOException {
    long entries = 0;
    boolean ascending = true;
    try (EntryFile file = new EntryFile(source, plain);
        ProgressBar bar = progress.bytes("Checking", source.size())) {
      Key previous = null;
      for (Row row = file.next(); row != null; row = file.next()) {
        ascending &= previous == null || previous.compareTo(row.entry().key()) < 0;
        previous = row.entry().key();
        if (entries++ % ENTRIES_PER_STEP == 0) {
          bar.stepTo(source.position());
        }
      }
    }
    if (!ascending) {
      refuseDuplicates(entries);
    }
    return entries;
  }

  /** Checks the file, writes it, and returns the number of entries. */
  public long into(Database db, boolean overwrite) throws IOException {
    Loader loader = new Loader(db, overwrite);
    try (ExitHook hook = new ExitHook(() -> progress.tell("Interrupted. " + loader.stop()))) {
      long entries = check();
      if (!overwrite) {
        refuseExisting(db, entries);
      }
      try (EntryFile file = new EntryFile(source, plain);
          ProgressBar bar = progress.entries("Importing", entries)) {
        loader.load(file, bar);
      }
      return entries;
    } catch (IOException | LsdException failure) {
      throw new IOException(failure.getMessage() + ". " + loader.stop(), failure);
    }
  }

  private void refuseDuplicates(long entries) throws IOException {
    try (EntryFile file = new EntryFile(source, plain);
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
    if (db.snapshot(view -> view.scan(KeyRange.all(), 1)).isEmpty()) {
      return;
    }
    try (EntryFile file = new EntryFile(source, plain);
        ProgressBar bar = progress.entries("Looking up", entries)) {
      for (Batch batch = Batch.read(file); batch != null; batch = Batch.read(file)) {
        Row row = batch.firstExisting(db).orElse(null);
        if (row != null) {
          throw new IOException(
              "%s line %s: the key %s already exists; pass --overwrite to replace existing keys"
                  .formatted(
                      source.name(), row.line(), Quoting.excerpt(row.entry().key().toString())));
        }
        bar.stepBy(batch.rows().size());
      }
    }
  }
}
