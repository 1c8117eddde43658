package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.client.database.StoredExpiries;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Predicate;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/**
 * The passes of an import that write. In their order, no key of the file has an expiry while only
 * some of the values are there, so its action cannot run then, whatever stops or restarts.
 */
final class Loader {
  /** Fewer than of values, because the classic engines make a call for each. */
  private static final int EXPIRIES_PER_BATCH = 500;

  private enum Pass {
    OLD_EXPIRIES,
    VALUES,
    NEW_EXPIRIES
  }

  private final Database db;
  private final boolean overwrite;

  // The last pass that has sent anything. The exit hook uses these too.
  private Pass pass = Pass.VALUES;
  private @Nullable Pipeline sending;
  private boolean removedExpiries;
  private boolean bringsExpiries;
  private boolean stopped;

  Loader(Database db, boolean overwrite) {
    this.db = db;
    this.overwrite = overwrite;
  }

  void removeExpiries(Rows file, Predicate<Key> mayHaveOne, ProgressBar bar) throws IOException {
    run(Pass.OLD_EXPIRIES, file, row -> mayHaveOne.test(row.entry().key()), bar);
  }

  void writeValues(Rows file, boolean expiriesFollow, ProgressBar bar) throws IOException {
    synchronized (this) {
      bringsExpiries = expiriesFollow;
    }
    run(Pass.VALUES, file, row -> true, bar);
  }

  void setExpiries(Rows file, ProgressBar bar) throws IOException {
    run(Pass.NEW_EXPIRIES, file, row -> row.expiry() != null, bar);
  }

  private void run(Pass next, Rows file, Predicate<Row> wanted, ProgressBar bar)
      throws IOException {
    int most = next == Pass.VALUES ? EntryBatch.MAX_ENTRIES : EXPIRIES_PER_BATCH;
    try (Pipeline pipeline = new Pipeline(db, (tx, batch) -> change(next, tx, batch), bar)) {
      for (EntryBatch batch = EntryBatch.read(file, wanted, most);
          batch != null;
          batch = EntryBatch.read(file, wanted, most)) {
        pipeline.awaitRoom();
        send(next, pipeline, batch);
      }
      pipeline.awaitAll();
    }
  }

  private synchronized void send(Pass next, Pipeline pipeline, EntryBatch batch) {
    if (stopped) {
      throw new LsdException("the import was interrupted");
    }
    pass = next;
    sending = pipeline;
    removedExpiries |= next == Pass.OLD_EXPIRIES;
    pipeline.send(batch);
  }

  private void change(Pass next, Transaction tx, EntryBatch batch) {
    // One getAll, because a requirement for each key costs a call for each on the classic engines.
    Row existing = overwrite || next != Pass.VALUES ? null : batch.firstExisting(tx).orElse(null);
    if (existing != null) {
      throw new LsdException(
          "another client has just written the key %s of line %s"
              .formatted(Quoting.excerpt(existing.entry().key().toString()), existing.line()));
    }
    for (Row row : batch.rows()) {
      Key key = row.entry().key();
      switch (next) {
        case OLD_EXPIRIES -> tx.persist(key);
        case VALUES -> {
          if (overwrite) {
            // A write alone would keep an expiry that another client has set meanwhile.
            tx.delete(key);
          }
          tx.write(key, row.entry().value());
        }
        case NEW_EXPIRIES -> StoredExpiries.restore(tx, key, Objects.requireNonNull(row.expiry()));
      }
    }
  }

  synchronized boolean hasSent() {
    return sending != null;
  }

  /** Sends nothing more, and returns what the store holds and what to do about it. */
  synchronized String stop() {
    stopped = true;
    if (sending == null) {
      return "Nothing was written.";
    }
    String known =
        switch (pass) {
          case OLD_EXPIRIES -> "no value is written.";
          case VALUES -> valuesWritten(sending);
          case NEW_EXPIRIES ->
              "all values are written, but the expiries after line %s may be missing."
                  .formatted(sending.committedThroughLine());
        };
    boolean early = pass != Pass.NEW_EXPIRIES;
    return "The import is incomplete: "
        + known
        + (early && removedExpiries ? " The file's keys may have lost their old expiries." : "")
        + (early && bringsExpiries ? " None of the file's expiries is set." : "")
        + " To finish it, run it again with --overwrite.";
  }

  private static String valuesWritten(Pipeline values) {
    long written = values.committedThroughLine();
    long sent = values.sentThroughLine();
    return (written == 0
            ? "entries up to line %s may be written".formatted(sent)
            : "all entries up to line %s are written, those up to line %s may be"
                .formatted(written, sent))
        + ", and no later one is.";
  }
}
