package io.lsd.client.database;

import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.client.link.Caller;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.message.Network;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Blocks the caller of one transaction until a call ends, is interrupted or is overdue. */
final class Await {
  /**
   * The network ends every call within its slack. One that is this late has lost its reply to an
   * error in the client, or waits for a thread that is stuck.
   */
  static final long OVERDUE_MILLIS = 3 * Network.SLACK_MILLIS;

  static final Refusal INTERRUPTED =
      new Refusal(Reason.UNREACHABLE, "the thread was interrupted, and nothing was written");

  /** What becomes of an interrupt flag that is set already when a wait begins. */
  enum EarlierInterrupt {
    /** It came during the call of which the wait is a part, and so ends it. */
    COUNTS,
    /** That call began with it, as clean-up code does, and runs to its end. */
    IS_KEPT;

    /** For a call that begins now and waits several times. */
    static EarlierInterrupt fromNowOn() {
      return Thread.currentThread().isInterrupted() ? IS_KEPT : COUNTS;
    }
  }

  private final Client client;
  private final Cancellation cancellation;
  private final LongSupplier deadlineMillis;
  private final EarlierInterrupt earlier;

  Await(
      Client client,
      Cancellation cancellation,
      LongSupplier deadlineMillis,
      EarlierInterrupt earlier) {
    this.client = client;
    this.cancellation = cancellation;
    this.deadlineMillis = deadlineMillis;
    this.earlier = earlier;
  }

  /** The same for another transaction. */
  Await with(OpenTransaction open) {
    return new Await(client, open.cancellation(), open::deadlineMillis, earlier);
  }

  /** Starts something and waits for it. This thread may make the calls that it takes. */
  <T> T call(Supplier<CompletableFuture<T>> start) {
    boolean keepsFlag = keepsFlag();
    CompletableFuture<T> future;
    try (Caller caller = Caller.begin()) {
      future = start.get();
      if (!future.isDone()) {
        Workers.aboutToBlock();
        caller.callUntilDone(future);
      }
    }
    return result(future, keepsFlag);
  }

  private boolean keepsFlag() {
    return earlier == EarlierInterrupt.IS_KEPT && Thread.currentThread().isInterrupted();
  }

  <T> T result(CompletableFuture<T> future) {
    return result(future, keepsFlag());
  }

  private <T> T result(CompletableFuture<T> future, boolean keepsFlag) {
    if (!future.isDone()) {
      block(future, keepsFlag);
    }
    try {
      return future.join();
    } catch (CompletionException e) {
      Throwable cause = cause(e);
      // It was made on a network thread; the caller's own stack says more.
      throw Await.<RuntimeException>unchanged(
          cause instanceof LsdException ? cause.fillInStackTrace() : cause);
    }
  }

  /** Starts a commit. If that fails halfway, what the transaction holds is freed. */
  CompletableFuture<Boolean> start(Supplier<CompletableFuture<Boolean>> commit) {
    try {
      return commit.get();
    } catch (Error e) {
      Refusal known = cancellation.giveUp(Refusal.failed(e));
      if (known == null) {
        return CompletableFuture.completedFuture(true);
      }
      throw Await.<RuntimeException>unchanged(cause(known.toException()));
    }
  }

  /** Cancels the transaction if its thread was interrupted while it did not wait. */
  void checkInterrupt() {
    if (earlier == EarlierInterrupt.COUNTS && Thread.currentThread().isInterrupted()) {
      cancellation.cancel(INTERRUPTED);
    }
  }

  /** After an interrupt it waits on, because a commit that was sent has yet to say how it ended. */
  private void block(CompletableFuture<?> future, boolean keepsFlag) {
    boolean interrupted = keepsFlag && Thread.interrupted();
    Workers.aboutToBlock();
    try {
      while (!future.isDone()) {
        long leftMillis = deadlineMillis.getAsLong() + OVERDUE_MILLIS - SystemScheduler.now();
        Refusal overdue = leftMillis <= 0 ? giveUp() : null;
        if (overdue != null) {
          throw overdue.toException();
        }
        try {
          future.get(Math.max(1, leftMillis), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
          cancellation.cancel(INTERRUPTED);
        } catch (ExecutionException | TimeoutException expected) {
          // The loop tells them apart.
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Ends a transaction that is overdue: see {@link Cancellation#giveUp}. */
  @Nullable Refusal giveUp() {
    return cancellation.giveUp(client.deadlinePassed(""));
  }

  /** What the caller is to get: an {@link Error} as itself, if nothing was written. */
  static Throwable cause(Throwable error) {
    Throwable cause =
        error instanceof CompletionException && error.getCause() != null ? error.getCause() : error;
    return cause instanceof UnavailableException && cause.getCause() instanceof Error inner
        ? inner
        : cause;
  }

  /** Throws it as it is, also a checked exception from a body in another JVM language. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <E extends Throwable> E unchanged(Throwable error) throws E {
    throw (E) error;
  }
}
