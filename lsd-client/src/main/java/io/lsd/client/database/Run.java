package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.client.transaction.Retries;
import io.lsd.twopc.coordinator.Cancellation;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call of {@link Database#run} or {@link Database#runAsync}: a body and its attempts. */
final class Run<T extends @Nullable Object> implements Attempts<T> {
  /** The transaction as a body gets it. If it aborts, what it observed is still validated. */
  private static final class Managed extends BlockingTransaction {
    private boolean aborted;

    Managed(OpenTransaction open, Await await) {
      super(open, await);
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
      open.checkNotInAction();
      aborted = true;
    }

    /** Closing must not quietly turn a body's writes into nothing: run ends this transaction. */
    @Override
    public void close() {}
  }

  private final Retries retries;
  private final Await await;
  private final Function<Transaction, T> body;
  private @Nullable T returned;
  private volatile @Nullable Throwable thrown;

  Run(Client client, Await.EarlierInterrupt earlier, Function<Transaction, T> body) {
    this.retries = client.retries();
    this.await = new Await(client, retries.cancellation(), retries::deadlineMillis, earlier);
    this.body = requireNonNull(body, "the body is null");
  }

  /** Runs it to its end on this thread. */
  T complete() {
    try {
      boolean stands;
      do {
        Supplier<CompletableFuture<Boolean>> ending = runBody();
        stands = await.call(() -> await.start(ending));
      } while (!stands);
    } catch (UnavailableException e) {
      throw Await.<RuntimeException>unchanged(explain(e));
    }
    Throwable fromBody = thrown;
    if (fromBody != null) {
      throw Await.<RuntimeException>unchanged(fromBody);
    }
    return returned();
  }

  @Override
  public CompletableFuture<Boolean> attempt() {
    return await.start(runBody());
  }

  @Override
  public boolean runsABody() {
    return true;
  }

  /** Returns what starts the end of that attempt. */
  private Supplier<CompletableFuture<Boolean>> runBody() {
    OpenTransaction open = retries.next();
    Managed transaction = new Managed(open, await);
    thrown = null;
    try {
      returned = body.apply(transaction);
    } catch (Throwable e) {
      thrown = e;
    }
    if (thrown != null || transaction.aborted) {
      return open::validate;
    }
    await.checkInterrupt();
    return open::commit;
  }

  @Override
  public Throwable explain(Throwable error) {
    Throwable fromBody = error.equals(thrown) ? null : thrown;
    Refusal conflict = retries.lastConflict();
    if (!(error instanceof UnavailableException) || (fromBody == null && conflict == null)) {
      return error;
    } else if (fromBody instanceof VirtualMachineError) {
      return fromBody;
    }
    int conflicts = retries.conflicts();
    UnavailableException explained =
        new UnavailableException(
            error.getMessage()
                + "; it had "
                + (conflicts == 1 ? "1 conflict" : conflicts + " conflicts")
                + (conflict == null ? "" : ", the last because " + conflict.message())
                + (fromBody == null ? "" : "; its body threw " + fromBody));
    explained.initCause(error.getCause());
    if (fromBody != null) {
      explained.addSuppressed(fromBody);
    }
    return explained;
  }

  @Override
  public Cancellation cancellation() {
    return retries.cancellation();
  }

  @Override
  public long deadlineMillis() {
    return retries.deadlineMillis();
  }

  @Override
  public @Nullable Refusal giveUp() {
    return await.giveUp();
  }

  @Override
  public @Nullable Throwable thrown() {
    return thrown;
  }

  @Override
  @SuppressWarnings("NullAway") // Null only if the body returned null, which its type then allows.
  public T returned() {
    return returned;
  }
}
