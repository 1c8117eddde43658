package io.lsd.tools.shell;

import io.lsd.api.Lazy;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.text.Quoting;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Parses an expression by recursive descent, from the loosest operator to the tightest. */
final class ExpressionParser {
  private static final Pattern OR = Pattern.compile("or\\b");
  private static final Pattern AND = Pattern.compile("and\\b");
  private static final Pattern NOT = Pattern.compile("not\\b");
  private static final Pattern COMPARISON = Pattern.compile("[=!<>]=|[<>]");
  private static final Pattern SUM = Pattern.compile("[+-]");
  private static final Pattern PRODUCT = Pattern.compile("[*/%]");
  private static final Pattern BYTES = Pattern.compile("0x\\w*");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d*)?([eE][+-]?\\d+)?");
  private static final Pattern INTEGER = Pattern.compile("-?\\d+");

  /** Operators of other languages, with ours. */
  private static final Map<String, String> FOREIGN_OPERATORS =
      Map.of(
          "=", "==", "===", "==", "!==", "!=", "<>", "!=", "=>", ">=", "=<", "<=", "&&", "and",
          "||", "or", "AND", "and", "OR", "or");

  private static final Pattern FOREIGN_OPERATOR =
      Pattern.compile("[=!]==|<>|=[<>]|=(?!=)|&&|\\|\\||(AND|OR)\\b");

  private record Step(String operator, Expression operand) {}

  private final Cursor in;

  /** Where the content of the latest parentheses starts. */
  private int parenthesized = -1;

  ExpressionParser(Cursor in) {
    this.in = in;
  }

  Expression expression() {
    return in.nested(() -> chain(OR, () -> chain(AND, this::negation)));
  }

  /** What follows a dollar sign. */
  Expression variable() {
    String name = in.takeHere(Literals.NAME);
    if (name == null) {
      throw in.expected("the name of a variable");
    }
    return scope -> scope.variable(name);
  }

  static long integer(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException tooLong) {
      throw new IllegalArgumentException(
          Quoting.excerpt(text) + " does not fit in 64 bits; put quotes around it for text");
    }
  }

  static byte[] bytes(String text) {
    try {
      return HexFormat.of().parseHex(text, 2, text.length());
    } catch (IllegalArgumentException mistake) {
      throw new IllegalArgumentException("bytes are 0x and pairs of hex digits, as in 0x00ff");
    }
  }

  private Expression negation() {
    if (in.take(NOT) == null) {
      return comparison();
    }
    Expression operand = in.nested(this::negation);
    return scope -> Types.condition(operand.build(scope)).not();
  }

  private Expression comparison() {
    Expression left = sum();
    String operator = in.take(COMPARISON);
    if (operator == null) {
      return left;
    }
    Expression right = sum();
    int end = in.position();
    if (in.take(COMPARISON) != null) {
      throw in.mistake(end, "comparisons do not chain; write A < B and B < C, or use parentheses");
    }
    return scope -> BinaryOperators.apply(operator, left.build(scope), right.build(scope));
  }

  private Expression sum() {
    Ambiguities.checkDigitGroups(in, in.position() == parenthesized);
    Expression sum = chain(SUM, () -> chain(PRODUCT, this::signed));
    int end = in.position();
    String foreign = in.take(FOREIGN_OPERATOR);
    if (foreign != null) {
      throw in.mistake(end, "write " + FOREIGN_OPERATORS.get(foreign) + " in place of " + foreign);
    }
    return sum;
  }

  /** A loop and not a tree, so that a long sum needs no stack. */
  private Expression chain(Pattern operators, Supplier<Expression> operand) {
    Expression first = operand.get();
    List<Step> steps = new ArrayList<>();
    for (String next = in.take(operators); next != null; next = in.take(operators)) {
      steps.add(new Step(next, operand.get()));
    }
    if (steps.isEmpty()) {
      return first;
    }
    return scope -> {
      Lazy<?> result = first.build(scope);
      for (Step step : steps) {
        result = BinaryOperators.apply(step.operator(), result, step.operand().build(scope));
      }
      return result;
    };
  }

  private Expression signed() {
    String bytes = in.take(BYTES);
    if (bytes != null) {
      return new Constant(Value.of(bytes(bytes)));
    }
    int start = in.position();
    String number = in.take(NUMBER);
    if (number != null) {
      Ambiguities.checkNumber(in, start, number);
      return new Constant(number(number));
    }
    if (in.take("-")) {
      Expression operand = in.nested(this::signed);
      return scope -> BinaryOperators.negate(operand.build(scope));
    }
    return fields(primary());
  }

  private static Value number(String text) {
    if (INTEGER.matcher(text).matches()) {
      return Value.of(integer(text));
    }
    String tooLong = "a decimal exceeds the limit of " + Limits.DECIMAL_DIGITS + " digits";
    if (text.length() > 2 * Limits.DECIMAL_DIGITS) {
      throw new IllegalArgumentException(tooLong);
    }
    try {
      return Value.of(new BigDecimal(text));
    } catch (NumberFormatException hugeExponent) {
      throw new IllegalArgumentException(tooLong, hugeExponent);
    }
  }

  private Expression fields(Expression record) {
    if (!in.takeHere(".")) {
      return record;
    }
    String name = fieldName();
    return in.nested(() -> fields(scope -> Types.value(record.build(scope)).field(name)));
  }

  private Expression primary() {
    int start = in.position();
    String text = in.takeStringHere();
    if (text != null) {
      return new Constant(Value.of(text));
    } else if (in.take("$")) {
      return variable();
    } else if (in.take("[")) {
      return ContainerLiterals.list(in.list("]", this::expression));
    } else if (in.take("{")) {
      return ContainerLiterals.record(in.list("}", this::field));
    } else if (in.take("(")) {
      parenthesized = in.position();
      Expression inner = expression();
      in.expect(")");
      return inner;
    }
    String word = in.take(Literals.NAME);
    if (word == null) {
      throw Ambiguities.notValue(in);
    }
    return switch (word) {
      case "true", "false" -> new Constant(Value.of(word.equals("true")));
      case "absent" -> scope -> Types.ABSENT;
      default -> call(word, start);
    };
  }

  private Expression call(String name, int start) {
    if (!in.take("(")) {
      throw Ambiguities.bareName(in, start, name);
    }
    if (!name.equals("read")) {
      return Functions.call(name, () -> in.list(")", this::expression));
    }
    KeyExpression key = new KeyParser(in).key();
    in.expect(")");
    return key::read;
  }

  private Map.Entry<String, Expression> field() {
    String name = fieldName();
    in.expect(":");
    return Map.entry(name, expression());
  }

  private String fieldName() {
    String bare = in.take(Literals.NAME);
    String name = bare == null ? in.takeStringHere() : bare;
    if (name == null) {
      throw in.expected("the name of a field");
    }
    return name;
  }
}
