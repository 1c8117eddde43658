package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.tools.backup.EntryFile.Row;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import me.tongfei.progressbar.ProgressBar;

/** Writes batches in parallel transactions, and knows how far it has come. */
final class Loader {
  private static final int IN_FLIGHT = 4;

  private record Sent(int entries, long lastLine, CompletableFuture<?> commit) {}

  private final Database db;
  private final boolean overwrite;
  private final Deque<Sent> inFlight = new ArrayDeque<>();

  // The exit hook uses these too.
  private volatile long writtenThroughLine;
  private long sentThroughLine;
  private boolean stopped;

  Loader(Database db, boolean overwrite) {
    this.db = db;
    this.overwrite = overwrite;
  }

  void load(EntryFile file, ProgressBar bar) throws IOException {
    try {
      for (Batch batch = Batch.read(file); batch != null; batch = Batch.read(file)) {
        if (inFlight.size() == IN_FLIGHT) {
          awaitOldest(bar);
        }
        send(batch);
      }
      while (!inFlight.isEmpty()) {
        awaitOldest(bar);
      }
    } finally {
      // The store must have stopped changing by the time a failure is reported.
      inFlight.forEach(sent -> sent.commit().handle((result, failure) -> true).join());
    }
  }

  /** Sends nothing more, and returns what the store holds and what to do about it. */
  synchronized String stop() {
    stopped = true;
    long written = writtenThroughLine;
    long sent = sentThroughLine;
    if (sent == 0) {
      return "Nothing was written.";
    }
    String known =
        written == 0
            ? "entries up to line %s may be written".formatted(sent)
            : "all entries up to line %s are written, those up to line %s may be"
                .formatted(written, sent);
    return "The import is incomplete: "
        + known
        + ", and no later one is. To finish it, run it again with --overwrite.";
  }

  private synchronized void send(Batch batch) {
    if (stopped) {
      throw new LsdException("the import was interrupted");
    }
    sentThroughLine = batch.lastLine();
    inFlight.add(
        new Sent(batch.rows().size(), batch.lastLine(), db.runAsync(tx -> write(tx, batch))));
  }

  private boolean write(Transaction tx, Batch batch) {
    // One getAll, because a requirement for each key costs a call for each on the classic engines.
    Row existing = overwrite ? null : batch.firstExisting(tx).orElse(null);
    if (existing != null) {
      throw new LsdException(
          "another client has just written the key %s of line %s"
              .formatted(Quoting.excerpt(existing.entry().key().toString()), existing.line()));
    }
    batch.rows().forEach(row -> tx.write(row.entry().key(), row.entry().value()));
    return true;
  }

  private void awaitOldest(ProgressBar bar) {
    Sent oldest = inFlight.remove();
    try {
      oldest.commit().join();
    } catch (CompletionException wrapper) {
      throw wrapper.getCause() instanceof LsdException failure ? failure : wrapper;
    }
    writtenThroughLine = oldest.lastLine();
    bar.stepBy(oldest.entries());
  }
}
