package io.lsd.tools.shell;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Scope;
import io.lsd.tools.text.Quoting;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A parsed key. A part is what {@link Key#of} takes, or an {@link Expression} of a future. */
record KeyExpression(@Nullable Group group, List<Object> parts) {
  boolean isConstant() {
    return parts.stream().noneMatch(Expression.class::isInstance);
  }

  Key constant() {
    if (!isConstant()) {
      throw new IllegalArgumentException("this key cannot have a future in it");
    }
    return key(parts.toArray());
  }

  /** The key as it is now, which observes the futures in it. */
  Key resolve(Scope scope) {
    return key(map(future -> part(scope.tx().resolve(Types.value(future.build(scope))))).toArray());
  }

  LazyValue read(Scope scope) {
    return isConstant() ? scope.tx().read(constant()) : scope.tx().read(lazy(scope));
  }

  void write(Scope scope, Lazy<?> value) {
    if (isConstant()) {
      scope.tx().write(constant(), value);
    } else {
      scope.tx().write(lazy(scope), value);
    }
  }

  void delete(Scope scope) {
    if (isConstant()) {
      scope.tx().delete(constant());
    } else {
      scope.tx().delete(lazy(scope));
    }
  }

  void expire(Scope scope, Duration after) {
    if (isConstant()) {
      scope.tx().expire(constant(), after);
    } else {
      scope.tx().expire(lazy(scope), after);
    }
  }

  void expire(Scope scope, Duration after, BiConsumer<Transaction, LazyValue> action) {
    if (isConstant()) {
      scope.tx().expire(constant(), after, action);
    } else {
      scope.tx().expire(lazy(scope), after, action);
    }
  }

  static Object part(Value value) {
    return switch (value.type()) {
      case LONG -> value.asLong();
      case STRING -> value.asString();
      case BYTES -> value.asBytes();
      default ->
          throw new IllegalArgumentException(
              "a key part is a string, an integer, bytes or a UUID, not "
                  + Quoting.excerpt(Literals.value(value)));
    };
  }

  private Key key(Object[] constants) {
    return group == null ? Key.of(constants) : group.key(constants);
  }

  private LazyKey lazy(Scope scope) {
    Object[] futures = map(future -> future.build(scope)).toArray();
    return group == null ? LazyKey.of(futures) : group.lazyKey(futures);
  }

  private Stream<Object> map(Function<Expression, Object> convert) {
    return parts.stream().map(part -> part instanceof Expression e ? convert.apply(e) : part);
  }
}
