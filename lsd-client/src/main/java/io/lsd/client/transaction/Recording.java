package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.KnownValues;
import io.lsd.internal.expr.Scope;
import io.lsd.internal.procedure.Unobserving;
import io.lsd.twopc.coordinator.Draft;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that a server will run later, so it only records: an expiry's action, the condition
 * of a waiter, or the template of a procedure. Its reads stay lazy on all engines.
 */
final class Recording extends Unobserving {
  private enum Kind {
    CONDITION,
    ACTION,
    PROCEDURE
  }

  private final Kind kind;
  private final Scope scope = new Scope();
  private final Map<EncodedKey, Expr> leaves = new LinkedHashMap<>();
  private final WriteSet writes = new WriteSet();
  private final List<Draft.Requirement> requirements = new ArrayList<>(0);
  private boolean ended;

  private Recording(String subject, Kind kind) {
    super(subject);
    this.kind = kind;
  }

  static Recording ofProcedure() {
    return new Recording("a procedure", Kind.PROCEDURE);
  }

  /** A constant that stays one node: one with no scope would be copied when it is read back. */
  Expr standIn() {
    return Expr.constant(EncodedValue.of(false)).in(scope);
  }

  Draft draft() {
    return new Draft(
        Map.of(),
        List.of(),
        List.copyOf(leaves.keySet()),
        List.of(),
        requirements,
        writes.toDraft());
  }

  static Action action(BiConsumer<Transaction, LazyValue> code) {
    Recording recording = new Recording("the action of an expiry", Kind.ACTION);
    try {
      requireNonNull(code, "the action is null")
          .accept(recording, Futures.ofValue(Expr.read(Action.HELD, recording.scope)));
    } finally {
      recording.ended = true;
    }
    return recording.draft().toAction();
  }

  static Expr condition(Function<Transaction, Condition> code) {
    Recording recording = new Recording("the condition of when", Kind.CONDITION);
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
    requirements.add(new Draft.Requirement(own(condition), told(label), null));
  }

  @Override
  public void require(Condition condition, String label, Lazy<?> detail) {
    checkMayWrite("require");
    requirements.add(
        new Draft.Requirement(
            own(condition), told(label), kind == Kind.PROCEDURE ? own(detail) : null));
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

  /** Nobody would be told the label or the detail of an action's requirement. */
  private String told(String label) {
    return kind == Kind.PROCEDURE ? label : "";
  }

  private EncodedKey encoded(Key key) {
    checkOpen();
    return (EncodedKey) requireNonNull(key, "the key is null");
  }

  private Expr own(Lazy<?> future) {
    return checkOwns(Futures.expr(future));
  }

  private FutureKey own(LazyKey key) {
    FutureKey future = FutureKey.cast(key);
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
    if (kind == Kind.CONDITION) {
      throw refused(call);
    }
  }

  @Override
  public void expire(Key key, Duration after) {
    expire(FutureKey.of(encoded(key)), after, null);
  }

  @Override
  public void expire(LazyKey key, Duration after) {
    expire(own(key), after, null);
  }

  @Override
  public void expire(Key key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    expire(FutureKey.of(encoded(key)), after, action);
  }

  @Override
  public void expire(LazyKey key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    expire(own(key), after, action);
  }

  private void expire(
      FutureKey key, Duration after, @Nullable BiConsumer<Transaction, LazyValue> action) {
    if (kind != Kind.PROCEDURE) {
      throw refused("expire");
    }
    Directive expiry = TransactionExpiries.after(after, action);
    WriteSet.Write written = writes.unresolvedTo(key);
    if (key.isConstant()) {
      writes.changeExpiry(key.prefix(), current(key.prefix()), expiry);
    } else if (written != null) {
      writes.changeExpiry(written, expiry);
    } else {
      throw observes("the expiry of a future key that it has not written");
    }
  }
}
