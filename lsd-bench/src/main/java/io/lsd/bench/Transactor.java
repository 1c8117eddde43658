package io.lsd.bench;

import io.lsd.api.Database;
import io.lsd.api.Transaction;
import java.util.function.Consumer;
import java.util.function.Function;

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
}
