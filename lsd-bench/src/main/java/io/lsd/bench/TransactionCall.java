package io.lsd.bench;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.ConflictException;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.bench.Task.Ending;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The retry loops of both styles, and what each way out of them means for the counts. */
final class TransactionCall<T> implements Task {
  private final Transactor transactor;
  private final int type;
  private final Function<Transaction, T> body;
  private final Consumer<T> onCommit;
  private boolean attempted;
  private @Nullable T result;

  TransactionCall(
      Transactor transactor, int type, Function<Transaction, T> body, Consumer<T> onCommit) {
    this.transactor = transactor;
    this.type = type;
    this.body = body;
    this.onCommit = onCommit;
  }

  @Override
  public int type() {
    return type;
  }

  @Override
  public Ending run(Attempts attempts) {
    try {
      if (transactor.style() == Style.TUNED) {
        transactor.database().run(tx -> attempt(tx, attempts));
      } else if (!retryAtOnce(attempts)) {
        return Ending.GAVE_UP;
      }
    } catch (LsdException | Rollback failure) {
      return failed(failure);
    }
    return committed();
  }

  @Override
  public CompletableFuture<Ending> start(Attempts attempts) {
    if (transactor.style() == Style.PAPER) {
      throw new IllegalArgumentException("the paper's interface has no asynchronous form");
    }
    return transactor
        .database()
        .runAsync(tx -> attempt(tx, attempts))
        .handle((unused, failure) -> failure == null ? committed() : failed(failure));
  }

  /** The database runs a body again only after a conflict. */
  private T attempt(Transaction tx, Attempts attempts) {
    if (attempted) {
      attempts.aborted();
    }
    attempted = true;
    T returned = body.apply(tx);
    result = returned;
    return returned;
  }

  private boolean retryAtOnce(Attempts attempts) {
    Transaction tx = transactor.database().begin();
    try {
      while (!commits(tx)) {
        attempts.aborted();
        if (!attempts.mayRetry()) {
          return false;
        }
        tx = tx.retry();
      }
      return true;
    } finally {
      tx.close();
    }
  }

  private boolean commits(Transaction tx) {
    try {
      result = body.apply(tx);
    } catch (ConflictException conflict) {
      return false;
    } catch (UnavailableException deadline) {
      throw deadline;
    } catch (RuntimeException failure) {
      if (isStale(tx)) {
        return false;
      }
      throw failure;
    }
    return tx.commit();
  }

  /**
   * A body that saw a mixed state may fail in any way. A false requirement has its observations
   * validated with nothing written, because a conflict outranks it.
   */
  private static boolean isStale(Transaction tx) {
    try {
      tx.require(Condition.of(false));
      return !tx.commit();
    } catch (ConflictException conflict) {
      return true;
    } catch (RequirementFailedException | OutcomeUnknownException | IllegalStateException valid) {
      return false;
    }
  }

  private Ending committed() {
    onCommit.accept(requireNonNull(result));
    return Ending.COMMITTED;
  }

  private Ending failed(Throwable failure) {
    return transactor.ending(failure, this::committed);
  }
}
