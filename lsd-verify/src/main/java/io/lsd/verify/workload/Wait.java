package io.lsd.verify.workload;

import io.lsd.api.LimitExceededException;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One call of {@code when}. It is part of the history only once it has fired. Thread-safe. */
final class Wait {
  private final int id;
  private final List<Operation> steps;
  private final boolean holdsLists;
  private final WorkloadClient connection;
  private final CompletableFuture<?> future;
  private final CompletableFuture<@Nullable RecordedTransaction> result;

  Wait(
      int id,
      List<Operation> steps,
      Keys keys,
      boolean holdsLists,
      WorkloadClient connection,
      LongSupplier clock,
      Consumer<RecordedTransaction> onFired) {
    this.id = id;
    this.steps = steps;
    this.holdsLists = holdsLists;
    this.connection = connection;
    long start = clock.getAsLong();
    future = connection.when(new RecordingBody(keys, holdsLists, steps)::awaited);
    result =
        future.<@Nullable RecordedTransaction>handle(
            (nothing, failure) -> {
              if (failure == null) {
                RecordedTransaction call =
                    new RecordedTransaction(
                        id, false, start, clock.getAsLong(), Outcome.COMMITTED, steps, null);
                onFired.accept(call);
                return call;
              }
              Throwable cause = WorkloadClient.cause(failure);
              if (cause instanceof CancellationException
                  || cause instanceof LimitExceededException) {
                return null;
              }
              throw new Violation("T" + id + " " + steps + " ended with " + cause, cause);
            });
  }

  boolean isWaiting() {
    return !result.isDone() && connection.isAlive();
  }

  /** Whether it still waits although its condition holds for these values. */
  boolean isOverdue(Map<Integer, List<Long>> values) {
    return isWaiting() && steps.stream().allMatch(step -> holds(step, values.get(step.key(0))));
  }

  private boolean holds(Operation step, @Nullable List<Long> value) {
    long amount = value == null ? 0 : holdsLists ? value.size() : value.get(0);
    return Boolean.valueOf(amount >= step.number()).equals(step.answer());
  }

  void cancel() {
    if (connection.isAlive()) {
      future.cancel(false);
    }
  }

  /** Null unless it has fired. */
  @Nullable RecordedTransaction fired() {
    return result.isCompletedExceptionally() ? null : result.getNow(null);
  }

  /** Throws a {@link Violation} if it ended with an error that the API does not allow. */
  void check() {
    Throwable failure = result.handle((call, thrown) -> thrown).getNow(null);
    if (failure != null) {
      Throwable cause = WorkloadClient.cause(failure);
      throw cause instanceof Violation violation ? violation : new Violation(toString(), cause);
    }
  }

  @Override
  public String toString() {
    return "T" + id + " " + steps;
  }
}
