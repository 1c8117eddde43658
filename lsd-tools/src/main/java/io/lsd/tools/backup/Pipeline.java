package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.LimitExceededException;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import me.tongfei.progressbar.ProgressBar;

/** Commits batches in parallel transactions, and knows how far it has come. */
final class Pipeline implements AutoCloseable {
  private static final int IN_FLIGHT = 4;

  private record Sent(int entries, long lastLine, CompletableFuture<Boolean> commit) {}

  private final Database db;
  private final BiConsumer<Transaction, EntryBatch> change;
  private final ProgressBar bar;
  private final Deque<Sent> inFlight = new ArrayDeque<>();

  // The exit hook reads these.
  private volatile long committedThroughLine;
  private volatile long sentThroughLine;

  Pipeline(Database db, BiConsumer<Transaction, EntryBatch> change, ProgressBar bar) {
    this.db = db;
    this.change = change;
    this.bar = bar;
  }

  void awaitRoom() {
    if (inFlight.size() == IN_FLIGHT) {
      awaitOldest();
    }
  }

  void send(EntryBatch batch) {
    sentThroughLine = batch.lastLine();
    inFlight.add(new Sent(batch.rows().size(), batch.lastLine(), commit(batch)));
  }

  void awaitAll() {
    while (!inFlight.isEmpty()) {
      awaitOldest();
    }
  }

  long committedThroughLine() {
    return committedThroughLine;
  }

  long sentThroughLine() {
    return sentThroughLine;
  }

  /** A change to an expiry counts the key's stored value, whose size the file does not tell. */
  private CompletableFuture<Boolean> commit(EntryBatch batch) {
    return db.runAsync(
            tx -> {
              change.accept(tx, batch);
              return true;
            })
        .exceptionallyCompose(
            failure -> {
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              return cause instanceof LimitExceededException && batch.rows().size() > 1
                  ? commit(batch.firstHalf()).thenCompose(done -> commit(batch.secondHalf()))
                  : CompletableFuture.failedFuture(failure);
            });
  }

  private void awaitOldest() {
    Sent oldest = inFlight.remove();
    try {
      oldest.commit().join();
    } catch (CompletionException wrapper) {
      throw wrapper.getCause() instanceof LsdException failure ? failure : wrapper;
    }
    committedThroughLine = oldest.lastLine();
    bar.stepBy(oldest.entries());
  }

  /** The store must have stopped changing by the time a failure is reported. */
  @Override
  public void close() {
    inFlight.forEach(sent -> sent.commit().handle((result, failure) -> true).join());
  }
}
