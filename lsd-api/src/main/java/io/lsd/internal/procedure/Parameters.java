package io.lsd.internal.procedure;

import io.lsd.api.Arguments;
import io.lsd.api.EvaluationException;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Op;
import io.lsd.internal.expr.Scope;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A procedure's parameters, with what its body has shown of their kinds. */
final class Parameters implements Arguments {
  private static final Map<Op, Value.Type> CASTS =
      Map.of(
          Op.AS_LONG, Value.Type.LONG,
          Op.AS_DECIMAL, Value.Type.DECIMAL,
          Op.AS_STRING, Value.Type.STRING,
          Op.AS_BYTES, Value.Type.BYTES,
          Op.AS_BOOLEAN, Value.Type.BOOLEAN);

  final List<String> names;
  final Scope scope = new Scope();

  /** The leaf of each parameter that is a value. */
  private final Map<Expr, Integer> leaves = new HashMap<>();

  private final @Nullable Expr[] values;
  private final @Nullable ArgumentKey[] keys;

  /** For each value, the types as which it is used. Empty stands for a use that takes any. */
  private final List<Set<Optional<Value.Type>>> uses = new ArrayList<>();

  private Value.@Nullable Type[] types = {};
  private boolean ended;

  Parameters(List<String> names) {
    this.names = List.copyOf(names);
    if (Set.copyOf(this.names).size() < names.size()) {
      throw new IllegalArgumentException("a name is repeated among the parameters " + names);
    }
    values = new Expr[names.size()];
    keys = new ArgumentKey[names.size()];
    names.forEach(name -> uses.add(new HashSet<>()));
  }

  String name(int parameter) {
    return "'" + names.get(parameter) + "'";
  }

  @Override
  public LazyValue value(String name) {
    int parameter = indexOf(name, keys);
    Expr leaf = values[parameter];
    if (leaf == null) {
      leaf = Recorder.leaf(scope);
      values[parameter] = leaf;
      leaves.put(leaf, parameter);
    }
    return Futures.ofValue(leaf);
  }

  @Override
  public LazyKey key(String name) {
    int parameter = indexOf(name, values);
    ArgumentKey key = keys[parameter];
    if (key == null) {
      key = new ArgumentKey(this, parameter, FutureKey.of(KeyGroup.NONE.key()));
      keys[parameter] = key;
    }
    return key;
  }

  private int indexOf(String name, @Nullable Object[] otherKind) {
    if (ended) {
      throw new IllegalStateException(
          "a procedure has been recorded; use its arguments only inside its body");
    }
    int parameter = names.indexOf(name);
    if (parameter < 0) {
      throw new IllegalArgumentException(
          "the procedure has no parameter '" + name + "', only " + names);
    } else if (otherKind[parameter] != null) {
      throw new IllegalArgumentException(
          "the parameter '" + name + "' is used both as a key and as a value");
    }
    return parameter;
  }

  /** The parameter of which this is the leaf, or -1. */
  int parameterOf(Expr leaf) {
    return leaves.getOrDefault(leaf, -1);
  }

  /** Notes that the node is an operand of this operator or, with none, is used as it is. */
  void noteUse(Expr node, @Nullable Op op) {
    int parameter = parameterOf(node);
    if (parameter >= 0) {
      uses.get(parameter).add(Optional.ofNullable(op).map(CASTS::get));
    }
  }

  void end() {
    ended = true;
    types =
        uses.stream()
            .map(all -> all.size() == 1 ? all.iterator().next().orElse(null) : null)
            .toArray(Value.Type[]::new);
  }

  /** Each argument as an {@link EncodedKey} or an {@link EncodedValue}. */
  Object[] check(@Nullable Object[] arguments) {
    if (arguments.length != names.size()) {
      throw new IllegalArgumentException(
          "the procedure takes "
              + names
              + ", and the call has "
              + arguments.length
              + (arguments.length == 1 ? " argument" : " arguments"));
    }
    Object[] checked = new Object[arguments.length];
    for (int i = 0; i < checked.length; i++) {
      Object argument = arguments[i];
      if (argument == null) {
        throw wrong(i, "is null");
      } else if (argument instanceof EncodedKey && values[i] == null) {
        checked[i] = argument;
      } else if (keys[i] != null) {
        throw wrong(i, "must be a Key, not a " + argument.getClass().getSimpleName());
      } else {
        checked[i] = toValue(i, argument);
      }
    }
    return checked;
  }

  private EncodedValue toValue(int parameter, Object argument) {
    EncodedValue value;
    try {
      value =
          (EncodedValue)
              (argument instanceof Integer number ? Value.of(number) : Value.from(argument));
    } catch (LimitExceededException e) {
      throw new LimitExceededException("the argument " + name(parameter) + ": " + e.getMessage());
    } catch (IllegalArgumentException e) {
      throw wrong(parameter, "must be a value: " + e.getMessage());
    }
    Value.Type type = types[parameter];
    try {
      return type == null ? value : value.as(type);
    } catch (EvaluationException e) {
      throw wrong(parameter, "has the wrong type: " + e.getMessage());
    }
  }

  private IllegalArgumentException wrong(int parameter, String how) {
    return new IllegalArgumentException("the argument " + name(parameter) + " " + how);
  }
}
