package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.KnownValues;
import io.lsd.internal.expr.Scope;
import io.lsd.twopc.coordinator.Draft;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A transaction that a server will run later, so it only records: an expiry's action, or the
 * condition of a waiter. Its reads stay lazy on all engines.
 */
final class Recording implements Transaction {
  private final String subject;
  private final boolean mayWrite;
  private final Scope scope = new Scope();
  private final Map<EncodedKey, Expr> leaves = new LinkedHashMap<>();
  private final WriteSet writes = new WriteSet();
  private final List<Draft.Requirement> requirements = new ArrayList<>(0);
  private boolean ended;

  private Recording(String subject, boolean mayWrite) {
    this.subject = subject;
    this.mayWrite = mayWrite;
  }

  static Action action(BiConsumer<Transaction, LazyValue> code) {
    Recording recording = new Recording("the action of an expiry", true);
    try {
      requireNonNull(code, "the action is null")
          .accept(recording, Futures.ofValue(Expr.read(Action.HELD, recording.scope)));
    } finally {
      recording.ended = true;
    }
    List<EncodedKey> futures = List.copyOf(recording.leaves.keySet());
    List<Draft.Write> writes = recording.writes.toDraft();
    return new Draft(Map.of(), List.of(), futures, List.of(), recording.requirements, writes)
        .toAction();
  }

  static Expr condition(Function<Transaction, Condition> code) {
    Recording recording = new Recording("the condition of when", false);
    try {
      return recording.own(requireNonNull(code, "the condition is null").apply(recording));
    } finally {
      recording.ended = true;
    }
  }

  @Override
  public LazyValue read(Key key) {
    return Futures.ofValue(current(encoded(key)));
  }

  private Expr current(EncodedKey key) {
    if (!writes.mightBe(List.of(key)).isEmpty()) {
      throw observes("reading " + key + " after a write to a future key that might be it");
    }
    Expr written = writes.written(key);
    return written == null
        ? leaves.computeIfAbsent(key, unused -> Expr.read(key, scope))
        : written.in(scope);
  }

  @Override
  public LazyValue read(LazyKey key) {
    FutureKey future = own(key);
    if (!Expr.keys(future.futures()).isEmpty()) {
      throw observes("reading a future key");
    }
    return read(future.resolve(new KnownValues(Map.of())));
  }

  @Override
  public LazyValue readForUpdate(Key key) {
    return read(key);
  }

  @Override
  public void require(Condition condition, String label) {
    checkMayWrite("require");
    requirements.add(new Draft.Requirement(own(condition), "", null));
  }

  /** Nobody would be told the detail. */
  @Override
  public void require(Condition condition, String label, Lazy<?> detail) {
    require(condition, label);
  }

  @Override
  public void write(Key key, Lazy<?> value) {
    checkMayWrite("write");
    writes.add(FutureKey.of(encoded(key)), own(value));
  }

  @Override
  public void write(LazyKey key, Lazy<?> value) {
    checkMayWrite("write");
    writes.add(own(key), own(value));
  }

  @Override
  public void deleteRange(KeyRange range) {
    checkMayWrite("deleteRange");
    writes.deleteRange((Span) requireNonNull(range, "the range is null"));
  }

  @Override
  public void persist(Key key) {
    checkMayWrite("persist");
    writes.changeExpiry(encoded(key), current(encoded(key)), Directive.Persist.INSTANCE);
  }

  private EncodedKey encoded(Key key) {
    checkOpen();
    return (EncodedKey) requireNonNull(key, "the key is null");
  }

  private Expr own(Lazy<?> future) {
    return checkOwns(Futures.expr(future));
  }

  private FutureKey own(LazyKey key) {
    FutureKey future = (FutureKey) requireNonNull(key, "the key is null");
    future.futures().forEach(this::checkOwns);
    return future;
  }

  private Expr checkOwns(Expr expr) {
    try {
      scope.checkOwns(expr);
      return expr;
    } catch (IllegalArgumentException foreign) {
      throw new IllegalArgumentException(
          subject + " cannot use a future of another transaction: read the key again in it",
          foreign);
    }
  }

  private void checkOpen() {
    if (ended) {
      throw new IllegalStateException(subject + " has been recorded; use it only inside its code");
    }
  }

  private void checkMayWrite(String call) {
    checkOpen();
    if (!mayWrite) {
      throw refused(call);
    }
  }

  private IllegalArgumentException observes(String call) {
    return new IllegalArgumentException(
        subject + " runs later, on the server, so it cannot observe, as " + call + " does");
  }

  private IllegalArgumentException refused(String call) {
    return new IllegalArgumentException(subject + " cannot call " + call);
  }

  @Override
  public boolean isTrue(Condition condition) {
    throw observes("isTrue");
  }

  @Override
  public boolean assume(Condition condition, boolean expected) {
    throw observes("assume");
  }

  @Override
  public <T> T resolve(Lazy<T> future) {
    throw observes("resolve");
  }

  @Override
  public Optional<Value> get(Key key) {
    throw observes("get");
  }

  @Override
  public Map<Key, Value> getAll(Collection<Key> keys) {
    throw observes("getAll");
  }

  @Override
  public List<Entry> scan(KeyRange range, int limit) {
    throw observes("scan");
  }

  @Override
  public Stream<Entry> stream(KeyRange range) {
    throw observes("stream");
  }

  @Override
  public Optional<Instant> expiresAt(Key key) {
    throw observes("expiresAt");
  }

  @Override
  public void expire(Key key, Duration after) {
    throw refused("expire");
  }

  @Override
  public void expire(LazyKey key, Duration after) {
    throw refused("expire");
  }

  @Override
  public void expire(Key key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    throw refused("expire");
  }

  @Override
  public void expire(LazyKey key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    throw refused("expire");
  }

  @Override
  public boolean commit() {
    throw refused("commit");
  }

  @Override
  public void abort() {
    throw refused("abort");
  }

  @Override
  public Transaction retry() {
    throw refused("retry");
  }
}
