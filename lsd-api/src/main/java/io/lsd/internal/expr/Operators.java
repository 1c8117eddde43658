package io.lsd.internal.expr;

import io.lsd.api.EvaluationException;
import io.lsd.api.Value;
import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;

/** What each operator that evaluates all its operands computes. */
final class Operators {
  private Operators() {}

  static EncodedValue apply(Op op, EncodedValue[] operands) {
    EncodedValue a = operands[0];
    return switch (op) {
      case EXISTS -> EncodedValue.of(!a.isAbsent());
      case AS_LONG -> a.as(Value.Type.LONG);
      case AS_DECIMAL -> a.as(Value.Type.DECIMAL);
      case AS_STRING -> a.as(Value.Type.STRING);
      case AS_BYTES -> a.as(Value.Type.BYTES);
      case AS_BOOLEAN -> a.as(Value.Type.BOOLEAN);
      case NOT -> EncodedValue.of(!a.asBoolean());
      case EQ -> EncodedValue.of(equal(a, operands[1]));
      case NE -> EncodedValue.of(!equal(a, operands[1]));
      case LT -> EncodedValue.of(compare(a, operands[1]) < 0);
      case LTE -> EncodedValue.of(compare(a, operands[1]) <= 0);
      case GT -> EncodedValue.of(compare(a, operands[1]) > 0);
      case GTE -> EncodedValue.of(compare(a, operands[1]) >= 0);
      case MIN -> compare(a, operands[1]) <= 0 ? a : operands[1];
      case MAX -> compare(a, operands[1]) >= 0 ? a : operands[1];
      case ADD, SUB, MUL -> arithmetic(op, a, operands[1]);
      case DIV -> EncodedValue.of(divide(a.asLong(), operands[1].asLong()));
      case MOD -> EncodedValue.of(a.asLong() % divisor(operands[1].asLong()));
      case NEG ->
          a.type() == Value.Type.DECIMAL
              ? EncodedValue.of(a.asDecimal().negate())
              : EncodedValue.of(Math.negateExact(a.asLong()));
      case TO_DECIMAL -> EncodedValue.of(BigDecimal.valueOf(a.asLong()));
      case TO_TEXT -> EncodedValue.of(Long.toString(a.asLong()));
      case NUMBER_TO_DECIMAL -> EncodedValue.of(EncodedValue.number(a));
      case DECIMAL_TO_TEXT -> EncodedValue.of(a.asDecimal().toPlainString());
      case DIV_ROUNDED -> {
        BigDecimal divisor = operands[1].asDecimal();
        divisor(divisor.signum());
        yield EncodedValue.of(a.asDecimal().divide(divisor, scale(operands[2]), mode(operands[3])));
      }
      case ROUND -> EncodedValue.of(a.asDecimal().setScale(scale(operands[1]), mode(operands[2])));
      case CONCAT -> EncodedValue.of(a.asString() + operands[1].asString());
      case SUBSTRING -> Utf8.substring(a, operands[1].asLong(), operands[2].asLong());
      case LENGTH -> EncodedValue.of(Utf8.length(a));
      case STARTS_WITH -> EncodedValue.of(Utf8.startsWith(a, operands[1]));
      case CONTAINS -> EncodedValue.of(Utf8.contains(a, operands[1]));
      case FIELD -> Containers.field(a, operands[1]);
      case WITH -> Containers.with(a, operands[1], operands[2]);
      case WITHOUT -> Containers.without(a, operands[1]);
      case AT -> Containers.at(a, operands[1].asLong());
      case APPEND -> Containers.append(a, operands[1]);
      case SIZE -> EncodedValue.of(Containers.size(a));
      case CONSTANT, READ, OR_ELSE, AND, OR, CHOOSE ->
          throw new IllegalArgumentException("the evaluator handles " + op);
    };
  }

  private static boolean equal(EncodedValue a, EncodedValue b) {
    if (a.type() != b.type()) {
      return false;
    }
    return a.type() == Value.Type.DECIMAL ? compare(a, b) == 0 : a.equals(b);
  }

  private static int compare(EncodedValue a, EncodedValue b) {
    return switch (a.type()) {
      case DECIMAL -> a.asDecimal().compareTo(b.asDecimal());
      case STRING -> Arrays.compareUnsigned(a.bytes(), b.as(Value.Type.STRING).bytes());
      default -> Long.compare(a.asLong(), b.asLong());
    };
  }

  private static EncodedValue arithmetic(Op op, EncodedValue a, EncodedValue b) {
    if (a.type() == Value.Type.DECIMAL) {
      return EncodedValue.of(
          switch (op) {
            case ADD -> a.asDecimal().add(b.asDecimal());
            case SUB -> a.asDecimal().subtract(b.asDecimal());
            default -> a.asDecimal().multiply(b.asDecimal());
          });
    }
    return EncodedValue.of(
        switch (op) {
          case ADD -> Math.addExact(a.asLong(), b.asLong());
          case SUB -> Math.subtractExact(a.asLong(), b.asLong());
          default -> Math.multiplyExact(a.asLong(), b.asLong());
        });
  }

  private static long divide(long dividend, long divisor) {
    // Java's division wraps on MIN / -1.
    return divisor == -1 ? Math.negateExact(dividend) : dividend / divisor(divisor);
  }

  private static long divisor(long divisor) {
    if (divisor == 0) {
      throw new EvaluationException("division by zero");
    }
    return divisor;
  }

  private static int scale(EncodedValue scale) {
    int digits = Math.toIntExact(scale.asLong());
    Limit.DECIMAL_DIGITS.check(Math.abs((long) digits));
    return digits;
  }

  private static RoundingMode mode(EncodedValue name) {
    try {
      return RoundingMode.valueOf(name.asString());
    } catch (IllegalArgumentException e) {
      throw new EvaluationException("the rounding mode is unknown");
    }
  }
}
