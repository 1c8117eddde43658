package io.lsd.tools.shell;

import io.lsd.api.Condition;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;

/** The binary operators. An operand of known type decides which kind is meant; else, integers. */
final class BinaryOperators {
  private BinaryOperators() {}

  static Lazy<?> apply(String operator, Lazy<?> a, Lazy<?> b) {
    boolean decimal = a instanceof LazyDecimal || b instanceof LazyDecimal;
    return switch (operator) {
      case "and" -> Types.condition(a).and(Types.condition(b));
      case "or" -> Types.condition(a).or(Types.condition(b));
      case "==" -> equal(a, b);
      case "!=" -> equal(a, b).not();
      default -> {
        if (a instanceof LazyString || b instanceof LazyString) {
          yield onStrings(operator, Types.string(a), Types.string(b));
        }
        yield decimal
            ? onDecimals(operator, Types.decimal(a), Types.decimal(b))
            : onIntegers(operator, Types.integer(a), Types.integer(b));
      }
    };
  }

  static Lazy<?> negate(Lazy<?> number) {
    return number instanceof LazyDecimal decimal ? decimal.neg() : Types.integer(number).neg();
  }

  private static Condition equal(Lazy<?> a, Lazy<?> b) {
    if ((a instanceof LazyDecimal && b instanceof LazyLong)
        || (a instanceof LazyLong && b instanceof LazyDecimal)) {
      return Types.decimal(a).eq(Types.decimal(b));
    }
    return Types.value(a).eq(b);
  }

  private static Lazy<?> onIntegers(String operator, LazyLong a, LazyLong b) {
    return switch (operator) {
      case "+" -> a.add(b);
      case "-" -> a.sub(b);
      case "*" -> a.mul(b);
      case "/" -> a.div(b);
      case "%" -> a.mod(b);
      case "<" -> a.lt(b);
      case "<=" -> a.lte(b);
      case ">" -> a.gt(b);
      case ">=" -> a.gte(b);
      case "min" -> a.min(b);
      case "max" -> a.max(b);
      default -> throw unsupported(operator, "integers");
    };
  }

  private static Lazy<?> onDecimals(String operator, LazyDecimal a, LazyDecimal b) {
    return switch (operator) {
      case "+" -> a.add(b);
      case "-" -> a.sub(b);
      case "*" -> a.mul(b);
      case "/" -> throw new IllegalArgumentException("decimals need a scale: divide(A, B, SCALE)");
      case "<" -> a.lt(b);
      case "<=" -> a.lte(b);
      case ">" -> a.gt(b);
      case ">=" -> a.gte(b);
      case "min" -> a.min(b);
      case "max" -> a.max(b);
      default -> throw unsupported(operator, "decimals");
    };
  }

  private static Lazy<?> onStrings(String operator, LazyString a, LazyString b) {
    return switch (operator) {
      case "+" -> a.concat(b);
      case "<" -> a.lt(b);
      case "<=" -> a.lte(b);
      case ">" -> a.gt(b);
      case ">=" -> a.gte(b);
      default -> throw unsupported(operator, "strings");
    };
  }

  private static IllegalArgumentException unsupported(String operator, String operands) {
    return new IllegalArgumentException(operator + " does not work on " + operands);
  }
}
