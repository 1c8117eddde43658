package io.lsd.client.link;

import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A thread that starts a request and will then wait for it. If a sender is idle, the link lends it
 * to this thread, which makes the call itself and so spares two wake-ups. For one thread.
 *
 * <p>An interrupt during the call closes the connection. The link deals with that as with any other
 * broken one, and sends the requests again.
 */
public final class Caller implements AutoCloseable {
  private static final ThreadLocal<@Nullable Caller> CURRENT = new ThreadLocal<>();

  private @Nullable LinkThread borrowed;
  private volatile @Nullable Future<?> awaited;

  private Caller() {}

  /** Until it is closed, the requests of this thread may be left for {@link #callUntilDone}. */
  public static Caller begin() {
    Caller caller = new Caller();
    CURRENT.set(caller);
    return caller;
  }

  /** The current thread's, if it can take a sender. */
  static @Nullable Caller ready() {
    Caller caller = CURRENT.get();
    return caller == null || caller.borrowed != null || Thread.currentThread().isInterrupted()
        ? null
        : caller;
  }

  void borrow(LinkThread sender) {
    borrowed = sender;
  }

  /** Makes the calls that were left to it, also those that their replies lead to. */
  public void callUntilDone(Future<?> future) {
    awaited = future;
    while (borrowed != null && !future.isDone()) {
      LinkThread sender = borrowed;
      borrowed = null;
      sender.callForBorrower();
    }
  }

  /** Whether what it waits for has ended. Any thread may ask. */
  boolean isDone() {
    Future<?> future = awaited;
    return future != null && future.isDone();
  }

  /** Leaves a call that it has not made to the sender. */
  @Override
  public void close() {
    // Cheaper than removing the entry, and it keeps nothing alive either.
    CURRENT.set(null);
    if (borrowed != null) {
      borrowed.giveBack();
      borrowed = null;
    }
  }
}
