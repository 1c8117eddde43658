package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.cc.Directive;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** The calls by which one transaction sets and removes expiries. */
public final class ExpiryChanges {
  private final OpenTransaction open;
  private final ReadSet reads;
  private final WriteSet writes;
  private boolean recording;

  ExpiryChanges(OpenTransaction open, ReadSet reads, WriteSet writes) {
    this.open = open;
    this.reads = reads;
    this.writes = writes;
  }

  /** An expiry with an action, whose code runs now and must leave this transaction alone. */
  public Directive withAction(Duration after, BiConsumer<Transaction, LazyValue> action) {
    open.checkOpen();
    recording = true;
    try {
      return TransactionExpiries.after(after, requireNonNull(action, "the action is null"));
    } finally {
      recording = false;
    }
  }

  boolean isRecording() {
    return recording;
  }

  /**
   * Gives the key an expiry from {@link TransactionExpiries}, or has it {@link Directive.Persist}.
   */
  public CompletableFuture<Boolean> change(Key key, Directive change) {
    EncodedKey encoded = OpenTransaction.encoded(key);
    checkAction(change, FutureKey.of(encoded));
    return open.read(encoded, true)
        .thenCompose(
            current -> {
              writes.changeExpiry(encoded, Futures.expr(current), change);
              return AsyncLoop.DONE;
            });
  }

  /** The same for a future key. */
  public CompletableFuture<Boolean> change(LazyKey key, Directive change) {
    FutureKey future = open.own(key);
    checkAction(change, future);
    WriteSet.Write written = writes.unresolvedTo(future);
    if (written != null) {
      writes.changeExpiry(written, change);
      return AsyncLoop.DONE;
    }
    return reads
        .observeKeysOf(future.futures())
        .thenCompose(unused -> change(future.resolve(reads.evaluation()), change));
  }

  private static void checkAction(Directive change, FutureKey key) {
    if (change instanceof Directive.Expire expire && expire.action() != null) {
      expire.action().checkStaysWith(key.prefix(), !key.isConstant());
    }
  }
}
