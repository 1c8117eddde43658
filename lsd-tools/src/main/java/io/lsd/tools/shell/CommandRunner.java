package io.lsd.tools.shell;

import io.lsd.api.ConflictException.Cause;
import io.lsd.api.Database;
import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.LsdException;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Scope;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out commands: each in a transaction of its own, unless one has begun. One thread. */
final class CommandRunner {
  private final Supplier<Database> db;
  private final Output out;
  private final boolean interactive;
  private @Nullable Scope open;

  /** The rest of a failed transaction, typed ahead or pasted, must not run as single commands. */
  private boolean failed;

  private boolean exited;

  CommandRunner(Supplier<Database> db, Output out, boolean interactive) {
    this.db = db;
    this.out = out;
    this.interactive = interactive;
  }

  void get(KeyExpression expression) {
    record Found(Key key, Optional<Value> value) {}
    Found found =
        run(
            scope -> {
              Key key = expression.resolve(scope);
              return new Found(key, scope.tx().get(key));
            });
    out.found(found.key(), found.value().orElse(null));
  }

  void expiresAt(KeyExpression expression) {
    record Found(boolean exists, Optional<Instant> due) {}
    Found found =
        run(
            scope -> {
              Key key = expression.resolve(scope);
              return new Found(scope.tx().get(key).isPresent(), scope.tx().expiresAt(key));
            });
    out.expiry(found.exists(), found.due().orElse(null));
  }

  void when(When wait) {
    if (inTransaction()) {
      throw new IllegalArgumentException(
          "when waits for what others commit, so it cannot be in a transaction; commit or abort");
    }
    wait.await(db.get());
    out.value(Value.of(true));
  }

  void scan(Scan scan) {
    Function<ReadTransaction, Long> print = view -> scan.print(view, out, interactive);
    Group group = scan.group();
    long count;
    if (inTransaction()) {
      count = run(scope -> print.apply(scope.tx()));
    } else {
      count = group == null ? db.get().snapshot(print) : db.get().snapshot(group, print);
    }
    if (count == 0) {
      Optional<String> meant =
          Optional.ofNullable(scan.prefix()).flatMap(key -> NearbyKeys.suggestion(db.get(), key));
      if (interactive || meant.isPresent()) {
        out.note("(no keys" + meant.map(prefix -> "; try scan " + prefix).orElse("") + ")");
      }
    }
  }

  void begin() {
    if (open != null) {
      throw new IllegalArgumentException("a transaction is open already; commit or abort it");
    }
    failed = true;
    open = new Scope(db.get().begin());
    failed = false;
    out.status("begun");
  }

  void isTrue(Expression condition) {
    out.value(run(scope -> Value.of(scope.tx().isTrue(Types.condition(condition.build(scope))))));
  }

  void assume(Expression condition) {
    needTransaction(Command.ASSUME);
    out.value(
        run(scope -> Value.of(scope.tx().assume(Types.condition(condition.build(scope)), true))));
  }

  void resolve(Expression expression) {
    out.value(run(scope -> valueOf(expression.build(scope), scope.tx()::resolve)).orElse(null));
  }

  void commit() {
    needTransaction(Command.COMMIT);
    Scope scope = open;
    open = null;
    failed = false;
    if (scope == null) {
      throw new LsdException("the transaction had failed, so nothing was written");
    }
    Database client = db.get();
    Statistics before = client.statistics();
    try (Transaction tx = scope.tx()) {
      if (!tx.commit()) {
        throw new LsdException(
            "conflict: " + cause(before, client.statistics()) + "; nothing was written");
      }
    }
    Map<String, Optional<Value>> values = new LinkedHashMap<>();
    scope.variables().forEach((name, future) -> addCommitted(values, name, future));
    out.committed(values);
  }

  void abort() {
    needTransaction(Command.ABORT);
    discard();
    out.status("aborted");
  }

  void outcome(String id) {
    out.status(db.get().committed(id) ? "committed" : "aborted");
  }

  void show(String text) {
    out.text(text);
  }

  void exit() {
    exited = true;
  }

  boolean hasExited() {
    return exited;
  }

  boolean inTransaction() {
    return open != null || failed;
  }

  String prompt() {
    return failed ? "lsd failed> " : open == null ? "lsd> " : "lsd tx> ";
  }

  Set<String> variables() {
    return open == null ? Set.of() : open.variables().keySet();
  }

  /** Ends the transaction, if there is one, with nothing written. */
  void discard() {
    Scope scope = open;
    open = null;
    failed = false;
    if (scope != null) {
      scope.tx().abort();
    }
  }

  /** Gives up an open transaction of which some part has not run. */
  void fail() {
    boolean wasOpen = inTransaction();
    discard();
    failed = wasOpen;
  }

  void needTransaction(Command command) {
    if (!inTransaction()) {
      throw new IllegalArgumentException(command.word() + " needs a transaction; type begin first");
    }
  }

  void execute(Consumer<Scope> action) {
    run(
        scope -> {
          action.accept(scope);
          return true;
        });
    out.status("ok");
  }

  private <T> T run(Function<Scope, T> action) {
    if (failed) {
      throw new IllegalArgumentException("the transaction has failed; type abort, or begin again");
    }
    if (open == null) {
      return db.get().run(tx -> action.apply(new Scope(tx)));
    }
    try {
      return action.apply(open);
    } catch (EvaluationException leavesItOpen) {
      throw leavesItOpen;
    } catch (LsdException | IllegalStateException ended) {
      fail();
      throw ended;
    }
  }

  private static String cause(Statistics before, Statistics after) {
    Cause cause =
        Stream.of(Cause.values())
            .filter(each -> after.retries(each) > before.retries(each))
            .findFirst()
            .orElse(Cause.STALE_READ);
    return switch (cause) {
      case STALE_READ -> "a value or range that the transaction saw has changed";
      case CONDITION_CHANGED -> "a condition that it asked or assumed has another answer now";
      case WOUNDED -> "an older transaction needed its locks";
      case LOCKS_LOST -> "the transaction lost its locks";
    };
  }

  private static void addCommitted(
      Map<String, Optional<Value>> values, String name, Lazy<?> future) {
    try {
      values.put(name, valueOf(future, Lazy::get));
    } catch (EvaluationException | LimitExceededException ignored) {
      // The commit did not need this variable, and must not seem to have failed because of it.
    }
  }

  /** Resolving absence is an error, so it is ruled out first. */
  private static Optional<Value> valueOf(Lazy<?> future, Function<LazyValue, Value> resolve) {
    LazyValue value = Types.value(future);
    boolean exists = resolve.apply(Types.value(value.exists())).asBoolean();
    return exists ? Optional.of(resolve.apply(value)) : Optional.empty();
  }
}
