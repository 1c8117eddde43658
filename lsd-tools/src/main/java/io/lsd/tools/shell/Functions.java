package io.lsd.tools.shell;

import io.lsd.api.Condition;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.shell.Expression.Scope;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Spelling;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The functions of the expression language, named as in the Java API where it has them. */
final class Functions {
  private record Definition(String name, List<String> parameters, Function<Call, Lazy<?>> body) {
    String usage() {
      return name + "(" + String.join(", ", parameters) + ")";
    }
  }

  private record Call(List<Expression> arguments, Scope scope) {
    Lazy<?> any(int index) {
      return arguments.get(index).build(scope);
    }

    LazyValue value(int index) {
      return Types.value(any(index));
    }

    LazyLong integer(int index) {
      return Types.integer(any(index));
    }

    LazyDecimal decimal(int index) {
      return Types.decimal(any(index));
    }

    LazyString string(int index) {
      return Types.string(any(index));
    }

    Value constant(int index, Value.Type type, String wanted) {
      if (arguments.get(index) instanceof Constant constant && constant.value().type() == type) {
        return constant.value();
      }
      throw new IllegalArgumentException("argument " + (index + 1) + " must be " + wanted);
    }

    int scale(int index) {
      long scale = constant(index, Value.Type.LONG, "a number of decimal places").asLong();
      return (int) Math.max(-Integer.MAX_VALUE, Math.min(Integer.MAX_VALUE, scale));
    }

    String name(int index) {
      return constant(index, Value.Type.STRING, "a field's name in quotes").asString();
    }
  }

  private static final RoundingMode ROUNDING = RoundingMode.HALF_EVEN;

  private static final List<Definition> ALL =
      List.of(
          define("exists", "X", call -> call.value(0).exists()),
          define("orElse", "X DEFAULT", call -> call.value(0).orElse(call.any(1))),
          define("choose", "CONDITION A B", Functions::choose),
          define("min", "A B", call -> BinaryOperators.apply("min", call.any(0), call.any(1))),
          define("max", "A B", call -> BinaryOperators.apply("max", call.any(0), call.any(1))),
          define("integer", "X", call -> call.integer(0)),
          define("decimal", "X", call -> call.decimal(0)),
          define("string", "X", call -> call.string(0)),
          define("round", "X SCALE", call -> call.decimal(0).round(call.scale(1), ROUNDING)),
          define(
              "divide",
              "A B SCALE",
              call -> call.decimal(0).div(call.decimal(1), call.scale(2), ROUNDING)),
          define("toDecimal", "NUMBER", Functions::toDecimal),
          define("toText", "NUMBER", Functions::toText),
          define("length", "STRING", call -> call.string(0).length()),
          define(
              "substring",
              "STRING BEGIN END",
              call -> call.string(0).substring(call.integer(1), call.integer(2))),
          define("startsWith", "STRING PART", call -> call.string(0).startsWith(call.string(1))),
          define("contains", "STRING PART", call -> call.string(0).contains(call.string(1))),
          define("size", "LIST", call -> call.value(0).size()),
          define("at", "LIST INDEX", call -> call.value(0).at(call.integer(1))),
          define("append", "LIST X", call -> call.value(0).append(call.any(1))),
          define("with", "RECORD NAME X", call -> call.value(0).with(call.name(1), call.any(2))),
          define("without", "RECORD NAME", call -> call.value(0).without(call.name(1))));

  private Functions() {}

  /** With read, which the parser handles because its argument is a key. */
  static List<String> usages() {
    return Stream.concat(Stream.of("read(KEY)"), ALL.stream().map(Definition::usage)).toList();
  }

  /** The arguments are parsed only once the name is known. */
  static Expression call(String name, Supplier<List<Expression>> parseArguments) {
    for (Definition function : ALL) {
      if (function.name().equals(name)) {
        List<Expression> arguments = parseArguments.get();
        if (arguments.size() != function.parameters().size()) {
          throw new IllegalArgumentException("write " + function.usage());
        }
        return scope -> function.body().apply(new Call(arguments, scope));
      }
    }
    List<String> names = usages().stream().map(usage -> usage.split("\\(", 2)[0]).toList();
    throw new IllegalArgumentException(
        "there is no function %s; %s"
            .formatted(
                Quoting.excerpt(name),
                Spelling.nearest(name, names)
                    .map(meant -> "did you mean " + meant + "?")
                    .orElse("see 'help expressions'")));
  }

  private static Definition define(String name, String parameters, Function<Call, Lazy<?>> body) {
    return new Definition(name, List.of(parameters.split(" ")), body);
  }

  private static Lazy<?> toDecimal(Call call) {
    Lazy<?> number = call.any(0);
    return number instanceof LazyValue value ? value.toDecimal() : Types.decimal(number);
  }

  /** A read is taken as an integer, as in arithmetic. */
  private static Lazy<?> toText(Call call) {
    Lazy<?> number = call.any(0);
    return number instanceof LazyDecimal decimal
        ? decimal.toText()
        : Types.integer(number).toText();
  }

  /** Keeps the type of the branches where later operators depend on it. */
  private static Lazy<?> choose(Call call) {
    Condition condition = Types.condition(call.any(0));
    Lazy<?> a = call.any(1);
    Lazy<?> b = call.any(2);
    if (a instanceof LazyLong x && b instanceof LazyLong y) {
      return condition.choose(x, y);
    } else if (a instanceof LazyDecimal x && b instanceof LazyDecimal y) {
      return condition.choose(x, y);
    } else if (a instanceof LazyString x && b instanceof LazyString y) {
      return condition.choose(x, y);
    }
    return condition.choose(Types.value(a), Types.value(b));
  }
}
