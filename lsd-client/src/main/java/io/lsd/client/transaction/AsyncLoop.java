package io.lsd.client.transaction;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Asynchronous control flow. */
final class AsyncLoop {
  static final CompletableFuture<Boolean> AGAIN = CompletableFuture.completedFuture(true);
  static final CompletableFuture<Boolean> DONE = CompletableFuture.completedFuture(false);

  private AsyncLoop() {}

  /** Repeats the step while it answers true. Steps that finish at once cost no stack. */
  static CompletableFuture<Boolean> repeat(Supplier<CompletableFuture<Boolean>> step) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    advance(step, done);
    return done;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every ending completes `done`.
  private static void advance(
      Supplier<CompletableFuture<Boolean>> step, CompletableFuture<Boolean> done) {
    try {
      CompletableFuture<Boolean> again = step.get();
      while (again.isDone()) {
        if (!again.join()) {
          done.complete(true);
          return;
        }
        again = step.get();
      }
      again.whenComplete(
          (more, error) -> {
            if (error != null) {
              done.completeExceptionally(error);
            } else if (more) {
              advance(step, done);
            } else {
              done.complete(true);
            }
          });
    } catch (RuntimeException | Error e) {
      done.completeExceptionally(e);
    }
  }

  /** Completes with true when all have, or fails when all are done and one failed. */
  static CompletableFuture<Boolean> all(List<? extends CompletableFuture<?>> futures) {
    CompletableFuture<?> all =
        futures.size() == 1
            ? futures.get(0)
            : CompletableFuture.allOf(futures.toArray(new CompletableFuture<?>[0]));
    return all.thenApply(unused -> true);
  }
}
