package io.lsd.internal.procedure;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Text;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;
import io.lsd.internal.expr.Scope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The transaction that a procedure's body gets, and the one that each of its actions gets. */
final class Recorder extends Unobserving {
  /** Leaves are told apart by identity, so they need no key of their own. */
  private static final EncodedKey NO_KEY = EncodedKey.reserved(new byte[0]);

  final List<Replay.Step> steps = new ArrayList<>();

  /** The keys that the body and its actions name, each once. */
  final List<Target> targets;

  /**
   * Whether it reads, or changes an expiry, after a write to a future key that might be that key.
   */
  boolean looksAfterFutureWrite;

  /** Whether it deletes a range or has an action that depends on an argument. */
  boolean isBoundToItsArguments;

  private final Parameters parameters;
  private final @Nullable Recorder outer;
  private final Set<Expr> reads = new HashSet<>();
  private final Set<Integer> futureWrites = new HashSet<>();

  /** For each node that it has used, whether that depends on a read. */
  private final Map<Expr, Boolean> dependsOnRead = new HashMap<>();

  private boolean inAction;
  private boolean ended;

  Recorder(Parameters parameters, @Nullable Recorder outer) {
    super(outer == null ? "a procedure" : "the action of an expiry");
    this.parameters = parameters;
    this.outer = outer;
    this.targets = outer == null ? new ArrayList<>() : outer.targets;
  }

  static Expr leaf(Scope scope) {
    return Expr.read(NO_KEY, scope);
  }

  void end() {
    ended = true;
  }

  private void checkOpen() {
    if (ended) {
      throw new IllegalStateException(subject + " has been recorded; use it only inside its code");
    } else if (inAction) {
      throw new IllegalArgumentException(
          "the action of an expiry cannot use the transaction around it: use the transaction that the action is given");
    }
  }

  Expr own(Lazy<?> future) {
    checkOpen();
    Expr expr = Futures.expr(future);
    visit(expr);
    return expr;
  }

  /** Returns whether the expression depends on a read. */
  private boolean visit(Expr expr) {
    parameters.scope.checkOwns(expr);
    parameters.noteUse(expr, null);
    return expr.fold(dependsOnRead, this::judge);
  }

  private boolean judge(Expr node) {
    if (node.op() == Op.READ && parameters.parameterOf(node) >= 0) {
      noteArgument();
    } else if (node.op() == Op.READ && !reads.contains(node)) {
      throw new IllegalArgumentException(
          subject + " cannot use a future of another transaction: read the key again in it");
    }
    boolean depends = reads.contains(node);
    for (Expr operand : node.operands()) {
      parameters.noteUse(operand, node.op());
      depends |= requireNonNull(dependsOnRead.get(operand));
    }
    return depends;
  }

  private void noteArgument() {
    if (outer != null) {
      outer.isBoundToItsArguments = true;
    }
  }

  private int target(Key key) {
    return target(FutureKey.of((EncodedKey) requireNonNull(key, "the key is null")));
  }

  private int target(LazyKey key) {
    checkOpen();
    int parameter = -1;
    FutureKey future;
    if (key instanceof ArgumentKey argument && argument.owner().equals(parameters)) {
      noteArgument();
      parameter = argument.parameter();
      future = argument.rest();
    } else {
      future = FutureKey.cast(key);
    }
    boolean known = true;
    for (Expr part : future.futures()) {
      known &= !visit(part);
    }
    Target target = new Target(parameter, future, known);
    if (!targets.contains(target)) {
      targets.add(target);
    }
    return targets.indexOf(target);
  }

  @Override
  public LazyValue read(Key key) {
    return read(target(key), Transaction::read);
  }

  @Override
  public LazyValue read(LazyKey key) {
    return read(target(key), Transaction::read);
  }

  @Override
  public LazyValue readForUpdate(Key key) {
    return read(target(key), Transaction::readForUpdate);
  }

  private LazyValue read(int target, BiFunction<Transaction, Key, LazyValue> how) {
    if (!targets.get(target).isKnown()) {
      throw observes("reading a future key");
    }
    looksAfterFutureWrite |= !futureWrites.isEmpty();
    Expr leaf = newRead();
    steps.add(
        (tx, replay) ->
            replay.at(
                target,
                key -> replay.define(leaf, how.apply(tx, key)),
                key -> replay.define(leaf, tx.read(key))));
    return Futures.ofValue(leaf);
  }

  private Expr newRead() {
    Expr leaf = leaf(parameters.scope);
    reads.add(leaf);
    return leaf;
  }

  @Override
  public void require(Condition condition, String label) {
    Expr needed = own(condition);
    Limit.LABEL_BYTES.check(Text.encode(label).length);
    steps.add((tx, replay) -> tx.require(Futures.ofBoolean(replay.real(needed)), label));
  }

  @Override
  public void require(Condition condition, String label, Lazy<?> detail) {
    Expr needed = own(condition);
    Expr told = own(requireNonNull(detail, "the detail is null"));
    Limit.LABEL_BYTES.check(Text.encode(label).length);
    steps.add(
        (tx, replay) ->
            tx.require(
                Futures.ofBoolean(replay.real(needed)), label, Futures.ofValue(replay.real(told))));
  }

  @Override
  public void write(Key key, Lazy<?> value) {
    write(target(key), own(value));
  }

  @Override
  public void write(LazyKey key, Lazy<?> value) {
    write(target(key), own(value));
  }

  private void write(int target, Expr value) {
    if (!targets.get(target).isKnown()) {
      futureWrites.add(target);
    }
    steps.add(
        (tx, replay) -> {
          LazyValue real = Futures.ofValue(replay.real(value));
          replay.at(target, key -> tx.write(key, real), key -> tx.write(key, real));
        });
  }

  @Override
  public void deleteRange(KeyRange range) {
    checkOpen();
    requireNonNull(range, "the range is null");
    isBoundToItsArguments = true;
    steps.add((tx, replay) -> tx.deleteRange(range));
  }

  @Override
  public void persist(Key key) {
    int target = target(key);
    looksAfterFutureWrite |= !futureWrites.isEmpty();
    steps.add((tx, replay) -> replay.at(target, tx::persist, future -> {}));
  }

  @Override
  public void expire(Key key, Duration after) {
    expire(target(key), after, null);
  }

  @Override
  public void expire(LazyKey key, Duration after) {
    expire(target(key), after, null);
  }

  @Override
  public void expire(Key key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    expire(target(key), after, requireNonNull(action, "the action is null"));
  }

  @Override
  public void expire(LazyKey key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    expire(target(key), after, requireNonNull(action, "the action is null"));
  }

  private void expire(
      int target, Duration after, @Nullable BiConsumer<Transaction, LazyValue> code) {
    if (outer != null) {
      throw refused("expire");
    } else if (requireNonNull(after, "the duration is null").isNegative()) {
      throw new IllegalArgumentException("the duration of an expiry is negative: " + after);
    } else if (targets.get(target).isKnown()) {
      looksAfterFutureWrite |= !futureWrites.isEmpty();
    } else if (!futureWrites.contains(target)) {
      throw observes("the expiry of a future key that it has not written");
    }
    if (code == null) {
      steps.add(
          (tx, replay) ->
              replay.at(target, key -> tx.expire(key, after), key -> tx.expire(key, after)));
      return;
    }
    Recorder action = new Recorder(parameters, this);
    Expr held = action.newRead();
    inAction = true;
    try {
      code.accept(action, Futures.ofValue(held));
    } finally {
      inAction = false;
      action.end();
    }
    steps.add(
        (tx, replay) -> {
          BiConsumer<Transaction, LazyValue> real =
              (then, last) -> {
                replay.define(held, last);
                replay.take(action.steps, then);
              };
          replay.at(target, key -> tx.expire(key, after, real), key -> tx.expire(key, after, real));
        });
  }
}
