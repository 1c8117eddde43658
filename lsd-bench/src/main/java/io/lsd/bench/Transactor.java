package io.lsd.bench;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Procedure;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.bench.Task.Ending;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Turns transaction bodies into {@link Task}s in one of the two styles. A {@link Rollback} or a
 * failed requirement is a rollback, and a passed deadline is giving up.
 */
public record Transactor(Database database, Style style) {
  /**
   * A call that hands the result of the attempt that committed to {@code onCommit}, once. If the
   * commit had to be settled with {@link Database#committed}, futures in that result have no value.
   */
  public <T> Task call(int type, Function<Transaction, T> body, Consumer<T> onCommit) {
    return new TransactionCall<>(this, type, body, onCommit);
  }

  /** {@link #call} for a body with no result. */
  public Task execute(int type, Consumer<Transaction> body, Runnable onCommit) {
    return call(
        type,
        tx -> {
          body.accept(tx);
          return true;
        },
        unused -> onCommit.run());
  }

  /** A call of a procedure, whose result is not needed. */
  public Task invoke(Procedure procedure, Runnable onCommit, Object... arguments) {
    Supplier<Ending> committed =
        () -> {
          onCommit.run();
          return Ending.COMMITTED;
        };
    return new Task() {
      @Override
      public Ending run(Attempts attempts) {
        try {
          database.call(procedure, arguments);
        } catch (LsdException failure) {
          return ending(failure, committed);
        }
        return committed.get();
      }

      @Override
      public CompletableFuture<Ending> start(Attempts attempts) {
        return database
            .callAsync(procedure, arguments)
            .handle(
                (unused, failure) ->
                    failure == null ? committed.get() : ending(failure, committed));
      }
    };
  }

  /** What a failure means for the counts. A commit whose outcome is unknown is settled. */
  Ending ending(Throwable failure, Supplier<Ending> committed) {
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return ending(failure.getCause(), committed);
    }
    if (failure instanceof Rollback || failure instanceof RequirementFailedException) {
      return Ending.ROLLED_BACK;
    }
    if (failure instanceof UnavailableException) {
      return Ending.GAVE_UP;
    }
    if (failure instanceof OutcomeUnknownException unknown) {
      return database.committed(unknown.id()) ? committed.get() : Ending.GAVE_UP;
    }
    throw failure instanceof RuntimeException unchecked
        ? unchecked
        : new CompletionException(failure);
  }
}
