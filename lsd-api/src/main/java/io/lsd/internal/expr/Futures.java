package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Lazy;
import io.lsd.api.LazyBytes;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import java.math.BigDecimal;
import java.util.function.Function;

/** The typed faces of an {@link Expr}. The operators are default methods of the interfaces. */
public final class Futures {
  private Futures() {}

  public static LazyValue ofValue(Expr expr) {
    return new OfValue(expr);
  }

  public static LazyLong ofLong(Expr expr) {
    return new OfLong(expr);
  }

  public static LazyDecimal ofDecimal(Expr expr) {
    return new OfDecimal(expr);
  }

  public static LazyString ofString(Expr expr) {
    return new OfString(expr);
  }

  public static LazyBytes ofBytes(Expr expr) {
    return new OfBytes(expr);
  }

  public static Condition ofBoolean(Expr expr) {
    return new OfBoolean(expr);
  }

  /** The future whose write deletes. */
  public static LazyValue absent() {
    return new OfValue(Expr.constant(EncodedValue.ABSENT));
  }

  public static Expr expr(Lazy<?> future) {
    return typed(future).expr;
  }

  /** The future's value, given the value of each key that it reads. */
  public static <T> T evaluate(Lazy<T> future, KnownValues values) {
    Typed<T> typed = typed(future);
    return typed.convert.apply(values.present(typed.expr, "resolving"));
  }

  private static <T> Typed<T> typed(Lazy<T> future) {
    if (requireNonNull(future, "the future is null") instanceof Typed<T> typed) {
      return typed;
    }
    throw new IllegalArgumentException("a future must come from a read or from a constant's of()");
  }

  private abstract static class Typed<T> implements Lazy<T> {
    private final Expr expr;
    private final Function<EncodedValue, T> convert;

    Typed(Expr expr, Function<EncodedValue, T> convert) {
      this.expr = expr;
      this.convert = convert;
    }

    @Override
    public T get() {
      return evaluate(this, Scope.committedValues(expr));
    }

    @Override
    public String toString() {
      String unknown = "future(" + expr.op.method + ")";
      KnownValues values = Scope.knownValues(expr);
      if (values == null) {
        return unknown;
      }
      try {
        EncodedValue value = values.of(expr);
        return this instanceof LazyString && !value.isAbsent()
            ? value.asString()
            : value.toString();
      } catch (EvaluationException | LimitExceededException hasNoValue) {
        return unknown;
      }
    }
  }

  private static final class OfValue extends Typed<Value> implements LazyValue {
    OfValue(Expr expr) {
      super(expr, value -> value);
    }
  }

  private static final class OfLong extends Typed<Long> implements LazyLong {
    OfLong(Expr expr) {
      super(expr, EncodedValue::asLong);
    }
  }

  private static final class OfDecimal extends Typed<BigDecimal> implements LazyDecimal {
    OfDecimal(Expr expr) {
      super(expr, EncodedValue::asDecimal);
    }
  }

  private static final class OfString extends Typed<String> implements LazyString {
    OfString(Expr expr) {
      super(expr, EncodedValue::asString);
    }
  }

  private static final class OfBytes extends Typed<byte[]> implements LazyBytes {
    OfBytes(Expr expr) {
      super(expr, EncodedValue::asBytes);
    }
  }

  private static final class OfBoolean extends Typed<Boolean> implements Condition {
    OfBoolean(Expr expr) {
      super(expr, EncodedValue::asBoolean);
    }
  }
}
