package io.lsd.client.database;

import io.lsd.api.LsdException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Blocks the caller on a call that the network ends by its deadline. */
final class Await {
  private Await() {}

  /** An interrupt is kept for later: giving up on a commit would leave its outcome unknown. */
  static <T> T result(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      Throwable cause = cause(e);
      // It was made on a network thread; the caller's own stack says more.
      throw Await.<RuntimeException>unchanged(
          cause instanceof LsdException ? cause.fillInStackTrace() : cause);
    }
  }

  static Throwable cause(Throwable error) {
    return error instanceof CompletionException && error.getCause() != null
        ? error.getCause()
        : error;
  }

  /** Throws it as it is, also a checked exception from a body in another JVM language. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <E extends Throwable> E unchanged(Throwable error) throws E {
    throw (E) error;
  }
}
