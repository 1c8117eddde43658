package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.ConflictException;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.cc.Context;
import io.lsd.cc.TransactionId;
import io.lsd.cc.store.Expiry;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A consistent view of a span, asynchronously.
 *
 * <p>It locks the span on all its partitions, and then has each pin its data and unlock. Each lock
 * is held from before the last is granted until its own pin, so all pins show that one instant. If
 * a lock is lost before its pin, it starts over with the same age.
 */
public final class OpenSnapshot implements Reader {
  private final AttemptCalls attemptCalls;
  private final Span span;
  private boolean closed;

  private OpenSnapshot(AttemptCalls attemptCalls, Span span) {
    this.attemptCalls = attemptCalls;
    this.span = span;
  }

  static CompletableFuture<OpenSnapshot> take(
      Client client, Span span, TransactionId id, long deadlineMillis, Cancellation cancellation) {
    AttemptCalls attemptCalls = new AttemptCalls(client, id, deadlineMillis, false, cancellation);
    List<Integer> partitions = client.partitionsOf(span);
    Function<Context, Request> freeze = context -> new Request.Freeze(context, span);
    return AsyncLoop.all(
            partitions.stream()
                .map(p -> attemptCalls.call(p, true, freeze, Reply.Frozen.class))
                .toList())
        .thenCompose(
            frozen ->
                AsyncLoop.all(
                    partitions.stream()
                        .map(p -> attemptCalls.call(p, false, Request.Pin::new, Reply.Done.class))
                        .toList()))
        .thenApply(
            pinned -> {
              attemptCalls.liftDeadline();
              return new OpenSnapshot(attemptCalls, span);
            })
        .exceptionallyCompose(
            error ->
                error.getCause() instanceof ConflictException
                    ? take(client, span, id.next(), deadlineMillis, cancellation)
                    : CompletableFuture.failedFuture(error));
  }

  @Override
  public CompletableFuture<Map<Key, Value>> getAll(Collection<Key> keys) {
    checkOpen();
    Set<EncodedKey> wanted = new LinkedHashSet<>();
    for (Key key : keys) {
      checkInside(span.contains((EncodedKey) requireNonNull(key, "the key is null")), key);
      wanted.add((EncodedKey) key);
    }
    return new Fetch(attemptCalls, Long.MAX_VALUE)
        .add(wanted, false)
        .result()
        .thenApply(
            found -> {
              Map<Key, Value> values = new LinkedHashMap<>();
              for (EncodedKey key : wanted) {
                EncodedValue value = requireNonNull(found.get(key)).value();
                if (!value.isAbsent()) {
                  values.put(key, value);
                }
              }
              return values;
            });
  }

  @Override
  public CompletableFuture<List<Entry>> scan(KeyRange range, int limit) {
    RangeCursor.checkLimit(limit);
    return cursor(range).thenCompose(cursor -> cursor.take(limit));
  }

  @Override
  public CompletableFuture<RangeCursor> cursor(KeyRange range) {
    checkOpen();
    Span part = (Span) requireNonNull(range, "the range is null");
    checkInside(span.contains(part), part);
    return CompletableFuture.completedFuture(
        new RangeCursor(attemptCalls, part, RangeCursor.Own.NOTHING, false));
  }

  /** The keys that have an expiry, each with that {@link Expiry#decode encoded} as its value. */
  public RangeCursor expiries(KeyRange range) {
    checkOpen();
    return new RangeCursor(
        attemptCalls, span.intersect((Span) range), RangeCursor.Own.NOTHING, true);
  }

  private static void checkInside(boolean inside, Object subject) {
    if (!inside) {
      throw new IllegalArgumentException(subject + " is outside the group of this snapshot");
    }
  }

  @Override
  public void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the snapshot has ended: use it only inside its body");
    }
  }

  /** Frees the snapshot on the servers. */
  public void close() {
    closed = true;
    attemptCalls.release();
  }
}
