package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Key;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Scope;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The store as one transaction sees it: with its own writes so far on top. */
final class View {
  private final AttemptCalls attemptCalls;
  private final Scope scope;
  private final ReadSet reads;
  private final WriteSet writes;
  private final Map<Span, EncodedKey> hiddenThrough = new HashMap<>();

  View(AttemptCalls attemptCalls, Scope scope, ReadSet reads, WriteSet writes) {
    this.attemptCalls = attemptCalls;
    this.scope = scope;
    this.reads = reads;
    this.writes = writes;
  }

  /** The paper's read(key) (Figure 3). On a classic engine the future resolves at once. */
  CompletableFuture<LazyValue> read(EncodedKey key, boolean forUpdate) {
    if (forUpdate) {
      reads.markForUpdate(key);
    }
    List<WriteSet.Write> pending = writes.mightBe(List.of(key));
    if (pending.isEmpty() && attemptCalls.engine.isLazy()) {
      return CompletableFuture.completedFuture(Futures.ofValue(current(key)));
    }
    return settle(pending)
        .thenCompose(
            unused ->
                attemptCalls.engine.isLazy() || writes.written(key) != null
                    ? AsyncLoop.DONE
                    : reads.observe(List.of(key)))
        .thenApply(unused -> Futures.ofValue(current(key)));
  }

  private Expr current(EncodedKey key) {
    Expr written = writes.written(key);
    return written == null ? reads.future(key) : written.in(scope);
  }

  /** Resolves the future keys of writes that a read might see, so that it never answers stale. */
  private CompletableFuture<Boolean> settle(List<WriteSet.Write> pending) {
    if (pending.isEmpty()) {
      return AsyncLoop.DONE;
    }
    List<Expr> parts = pending.stream().flatMap(write -> write.key().futures().stream()).toList();
    return reads
        .observeKeysOf(parts)
        .thenCompose(
            unused -> {
              writes.resolve(pending, reads.evaluation());
              return AsyncLoop.DONE;
            });
  }

  CompletableFuture<Map<Key, Value>> getAll(List<EncodedKey> wanted) {
    return settle(writes.mightBe(wanted))
        .thenCompose(unused -> reads.observe(sourcesOf(wanted)))
        .thenApply(unused -> valuesOf(wanted));
  }

  /** The stored keys on which the current values of these keys depend. */
  private List<EncodedKey> sourcesOf(List<EncodedKey> keys) {
    List<EncodedKey> sources = new ArrayList<>(keys.size());
    List<Expr> written = new ArrayList<>(0);
    for (EncodedKey key : keys) {
      Expr value = writes.written(key);
      if (value == null) {
        sources.add(key);
      } else {
        written.add(value);
      }
    }
    if (!written.isEmpty()) {
      sources.addAll(reads.keysToObserve(written));
    }
    return sources;
  }

  private Map<Key, Value> valuesOf(List<EncodedKey> keys) {
    Map<Key, Value> values = new LinkedHashMap<>();
    for (EncodedKey key : keys) {
      Expr written = writes.written(key);
      EncodedValue value =
          written == null ? requireNonNull(reads.known().get(key)) : reads.evaluation().of(written);
      if (!value.isAbsent()) {
        values.put(key, value);
      }
    }
    return values;
  }

  CompletableFuture<RangeCursor> cursor(Span span) {
    return settle(writes.mightBeIn(span))
        .thenApply(
            unused ->
                new RangeCursor(
                    attemptCalls,
                    span,
                    new RangeCursor.Own(
                        writes.sorted(), reads::resolve, hiddenThrough, writes::undeleted),
                    false));
  }

  CompletableFuture<Optional<Instant>> expiresAt(EncodedKey key) {
    return settle(writes.mightEverBe(key))
        .thenCompose(
            unused ->
                TransactionExpiries.expiresAt(attemptCalls, reads, key, writes.historyOf(key)));
  }
}
