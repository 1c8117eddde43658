package io.lsd.internal.expr;

import io.lsd.api.Lazy;
import io.lsd.internal.data.MalformedException;

/** The operators. Their codes are part of the wire format. */
public enum Op {
  CONSTANT(0, 0, "constant"),
  READ(1, 0, "read"),
  EXISTS(2, 1, "exists"),
  OR_ELSE(3, 2, "orElse"),
  AS_LONG(4, 1, "asLong"),
  AS_DECIMAL(5, 1, "asDecimal"),
  AS_STRING(6, 1, "asString"),
  AS_BYTES(7, 1, "asBytes"),
  AS_BOOLEAN(8, 1, "asBoolean"),
  EQ(9, 2, "eq"),
  NE(10, 2, "ne"),
  LT(11, 2, "lt"),
  LTE(12, 2, "lte"),
  GT(13, 2, "gt"),
  GTE(14, 2, "gte"),
  ADD(15, 2, "add"),
  SUB(16, 2, "sub"),
  MUL(17, 2, "mul"),
  DIV(18, 2, "div"),
  MOD(19, 2, "mod"),
  MIN(20, 2, "min"),
  MAX(21, 2, "max"),
  NEG(22, 1, "neg"),
  TO_DECIMAL(23, 1, "toDecimal"),
  TO_TEXT(24, 1, "toText"),
  DIV_ROUNDED(25, 4, "div"),
  ROUND(26, 3, "round"),
  CONCAT(27, 2, "concat"),
  SUBSTRING(28, 3, "substring"),
  LENGTH(29, 1, "length"),
  STARTS_WITH(30, 2, "startsWith"),
  CONTAINS(31, 2, "contains"),
  FIELD(32, 2, "field"),
  WITH(33, 3, "with"),
  APPEND(34, 2, "append"),
  SIZE(35, 1, "size"),
  AND(36, 2, "and"),
  OR(37, 2, "or"),
  NOT(38, 1, "not"),
  CHOOSE(39, 3, "choose"),
  WITHOUT(40, 2, "without"),
  AT(41, 2, "at"),
  NUMBER_TO_DECIMAL(42, 1, "toDecimal"),
  DECIMAL_TO_TEXT(43, 1, "toText");

  private static final Op[] BY_CODE = new Op[values().length];

  static {
    for (Op op : values()) {
      BY_CODE[op.code] = op;
    }
  }

  final int code;
  final int arity;

  /** The name that users know from the API. */
  final String method;

  Op(int code, int arity, String method) {
    this.code = code;
    this.arity = arity;
    this.method = method;
  }

  static Op byCode(int code) {
    if (code >= BY_CODE.length) {
      throw new MalformedException("an expression has the unknown operator " + code);
    }
    return BY_CODE[code];
  }

  /** Whether this came after the first release, whose servers refuse its code as malformed. */
  boolean isExtended() {
    return code > CHOOSE.code;
  }

  /** This operator applied to futures. */
  public Expr of(Lazy<?>... operands) {
    Expr[] exprs = new Expr[operands.length];
    for (int i = 0; i < exprs.length; i++) {
      exprs[i] = Futures.expr(operands[i]);
    }
    return Expr.apply(this, exprs);
  }
}
