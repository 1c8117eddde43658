package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Transaction;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.client.transaction.Retries;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of {@link Database#run} or {@link Database#runAsync}: a body and its attempts. */
final class Run<T extends @Nullable Object> {
  /** The transaction as a body gets it. If it aborts, what it observed is still validated. */
  private static final class Managed extends BlockingTransaction {
    private boolean aborted;

    Managed(OpenTransaction open) {
      super(open);
    }

    @Override
    public boolean commit() {
      throw new IllegalStateException("run commits when the body returns; use begin to commit");
    }

    @Override
    public Transaction retry() {
      throw new IllegalStateException("run retries by itself; use begin to retry");
    }

    @Override
    public void abort() {
      aborted = true;
    }

    /** Closing must not quietly turn a body's writes into nothing: run ends this transaction. */
    @Override
    public void close() {}
  }

  private final Retries retries;
  private final Function<Transaction, T> body;
  private @Nullable T returned;
  private @Nullable Throwable thrown;

  Run(Retries retries, Function<Transaction, T> body) {
    this.retries = retries;
    this.body = requireNonNull(body, "the body is null");
  }

  /** Runs the body once on this thread; the future answers whether that attempt stands. */
  CompletableFuture<Boolean> attempt() {
    OpenTransaction open = retries.next();
    Managed transaction = new Managed(open);
    thrown = null;
    try {
      returned = body.apply(transaction);
    } catch (Throwable e) {
      thrown = e;
    }
    return thrown != null || transaction.aborted ? open.validate() : open.commit();
  }

  /** What the attempt that stands threw, or null. */
  @Nullable Throwable thrown() {
    return thrown;
  }

  /** What it returned. */
  @SuppressWarnings("NullAway") // Null only if the body returned null, which its type then allows.
  T returned() {
    return returned;
  }
}
