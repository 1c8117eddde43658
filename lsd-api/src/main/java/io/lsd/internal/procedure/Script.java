package io.lsd.internal.procedure;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Arguments;
import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Lazy;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Procedure;
import io.lsd.api.Transaction;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A recorded procedure. It does not change once {@link #record} has returned. */
public final class Script implements Procedure {
  /** What takes the place of the arguments while the steps are taken. */
  public interface Binding {
    Expr value(int parameter);

    /** What is known of that one of the keys; null if its parts cannot be evaluated. */
    @Nullable EncodedKey key(int target);

    /** What comes before its first hole. */
    default EncodedKey prefix(int target) {
      return requireNonNull(key(target));
    }
  }

  private final Parameters parameters;
  private final Recorder body;
  private final Expr result;

  /** What a client makes of it for its servers. */
  private volatile @Nullable Object compiled;

  private Script(Parameters parameters, Recorder body, Expr result) {
    this.parameters = parameters;
    this.body = body;
    this.result = result;
  }

  /** See {@link Procedure#of}. */
  public static Script record(
      List<String> names, BiFunction<Transaction, Arguments, @Nullable Lazy<?>> code) {
    Parameters parameters = new Parameters(requireNonNull(names, "the parameters are null"));
    Recorder body = new Recorder(parameters, null);
    try {
      Lazy<?> returned = requireNonNull(code, "the body is null").apply(body, parameters);
      Expr result = body.own(returned == null ? Futures.absent() : returned);
      if (returned != null) {
        // A caller who gets an EvaluationException must be able to count on nothing being written.
        body.require(Futures.ofValue(result).exists().or(Condition.of(true)));
      }
      return new Script(parameters, body, result);
    } finally {
      body.end();
      parameters.end();
    }
  }

  public static Script of(Procedure procedure) {
    return (Script) requireNonNull(procedure, "the procedure is null");
  }

  @Override
  public List<String> parameters() {
    return parameters.names;
  }

  /** Refuses wrong arguments by name, and gives each as a key or a value in its encoded form. */
  public Object[] check(@Nullable Object[] arguments) {
    return parameters.check(requireNonNull(arguments, "the arguments are null"));
  }

  /** The body for {@link Database#run} that means a call with these checked arguments. */
  public Function<Transaction, LazyValue> with(Object[] arguments) {
    Binding binding =
        new Binding() {
          @Override
          public Expr value(int parameter) {
            return Expr.constant((EncodedValue) arguments[parameter]);
          }

          /** The transaction reports such a key as it would any future key. */
          @Override
          public @Nullable EncodedKey key(int target) {
            try {
              return known(target, arguments);
            } catch (EvaluationException | LimitExceededException e) {
              return null;
            }
          }

          @Override
          public EncodedKey prefix(int target) {
            Target whole = body.targets.get(target);
            return new Target(whole.parameter(), whole.key(), false).known(parameters, arguments);
          }
        };
    return tx -> replay(tx, binding);
  }

  /** Takes the steps on the transaction, and returns the result. */
  public LazyValue replay(Transaction tx, Binding binding) {
    Replay replay = new Replay(parameters, body.targets, binding);
    replay.take(body.steps, tx);
    return Futures.ofValue(replay.real(result));
  }

  /** How many keys it names. */
  public int targets() {
    return body.targets.size();
  }

  /** What a call with these checked arguments knows of a key: all of it, or its prefix. */
  public EncodedKey known(int target, Object[] arguments) {
    return body.targets.get(target).known(parameters, arguments);
  }

  /** Whether {@link #known} gives only a prefix. */
  public boolean isFuture(int target) {
    return !body.targets.get(target).isKnown();
  }

  /** Whether {@link #known} is the same for all calls. */
  public boolean isFixed(int target) {
    Target named = body.targets.get(target);
    return named.parameter() < 0 && (named.key().isConstant() || !named.isKnown());
  }

  /** Whether it reads, or changes an expiry, after a write to a future key. */
  public boolean looksAfterFutureWrite() {
    return body.looksAfterFutureWrite;
  }

  /** Whether its steps depend on its arguments in more than which of its keys are the same. */
  public boolean isBoundToItsArguments() {
    return body.isBoundToItsArguments;
  }

  /** The one object of that kind that goes with this procedure, made at the first call. */
  public <T> T compiled(Class<T> kind, Function<Script, T> compile) {
    Object known = compiled;
    if (known == null) {
      known = requireNonNull(compile.apply(this));
      compiled = known;
    }
    return kind.cast(known);
  }

  @Override
  public String toString() {
    return "a procedure of " + parameters.names;
  }
}
