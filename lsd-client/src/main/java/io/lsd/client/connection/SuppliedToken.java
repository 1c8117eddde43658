package io.lsd.client.connection;

import io.lsd.client.ClientOptions;
import io.lsd.client.thread.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gets the token from the application's supplier. That runs on a thread of its own, and while it
 * fails or is slow its last token is used, unless a server has refused that. Thread-safe.
 */
final class SuppliedToken {
  private static final long PATIENCE_MILLIS = 200;

  /** With no token to fall back on. The connection is then tried again. */
  private static final long LONGEST_PATIENCE_MILLIS = 1000;

  /** A call that takes this long is interrupted, and another is made. */
  private static final long STUCK_MILLIS = 10_000;

  /** Bounds the threads that a supplier which ignores interrupts can keep. */
  private static final int MOST_CALLS = 4;

  private final Supplier<String> supplier;
  private final List<Thread> calls = new ArrayList<>();

  /** The call whose answer counts, while it lasts. */
  private @Nullable Thread awaited;

  private long askedMillis;
  private @Nullable String token;
  private String failure = "";
  private @Nullable String refused;

  /** Whether the supplier has given the refused token again since. */
  private boolean insists;

  SuppliedToken(Supplier<String> supplier) {
    this.supplier = supplier;
  }

  /** The token for a new connection. */
  synchronized String get() throws IOException {
    long nowMillis = Connection.nowMillis();
    if (awaited == null || nowMillis - askedMillis > STUCK_MILLIS) {
      ask(nowMillis);
    }
    long endMillis =
        token == null ? nowMillis + LONGEST_PATIENCE_MILLIS : askedMillis + PATIENCE_MILLIS;
    try {
      Thread call = awaited;
      while (call != null && call.equals(awaited) && Connection.nowMillis() < endMillis) {
        wait(Math.max(1, endMillis - Connection.nowMillis()));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the token supplier");
    }
    if (token == null) {
      throw new IOException(
          "the token supplier " + (failure.isEmpty() ? "does not answer" : failure));
    }
    return token;
  }

  private void ask(long nowMillis) {
    calls.forEach(Thread::interrupt);
    if (calls.size() < MOST_CALLS) {
      String refusedBefore = refused;
      Thread call = Threads.daemon("lsd-token", () -> call(refusedBefore));
      call.start();
      calls.add(call);
      awaited = call;
      askedMillis = nowMillis;
    }
  }

  private void call(@Nullable String refusedBefore) {
    String given = null;
    String problem = "";
    try {
      given = ClientOptions.defaults().withToken(supplier.get()).token().orElseThrow();
    } catch (Throwable e) {
      problem = "failed with " + e;
    }
    synchronized (this) {
      calls.remove(Thread.currentThread());
      if (Thread.currentThread().equals(awaited)) {
        awaited = null;
        failure = problem;
        if (given != null) {
          token = given;
          insists = given.equals(refused) && given.equals(refusedBefore);
        }
        notifyAll();
      }
    }
  }

  /** A server has refused this token. Returns whether asking the supplier again may help. */
  synchronized boolean refused(String wrong) {
    boolean isFinal = insists && wrong.equals(refused);
    insists = false;
    refused = isFinal ? null : wrong;
    if (wrong.equals(token)) {
      token = null;
    }
    return !isFinal;
  }
}
