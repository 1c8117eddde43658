package io.lsd.internal.procedure;

import io.lsd.api.EvaluationException;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.KnownValues;
import java.util.HashMap;
import java.util.Map;

/**
 * A key as a procedure names it: what each call knows of it, and then what only its commit does.
 *
 * @param parameter the argument that it begins with, or -1
 * @param key all of it or, after an argument, the rest
 * @param isKnown whether its holes depend on arguments and constants alone
 */
record Target(int parameter, FutureKey key, boolean isKnown) {
  /** The whole key if it is known, and otherwise the prefix before its first hole. */
  EncodedKey known(Parameters parameters, Object[] arguments) {
    if (parameter < 0 && (key.isConstant() || !isKnown)) {
      return key.prefix();
    }
    EncodedKey start =
        parameter < 0
            ? key.prefix()
            : FutureKey.join((EncodedKey) arguments[parameter], key.prefix());
    if (key.isConstant() || !isKnown) {
      return start;
    }
    ByteWriter whole = new ByteWriter(start.bytes().length + 32).put(start.bytes());
    for (FutureKey.Hole hole : key.holes()) {
      FutureKey.fill(whole, evaluate(hole.part(), parameters, arguments), hole.suffix());
    }
    return EncodedKey.decode(whole.finish());
  }

  private static EncodedValue evaluate(Expr part, Parameters parameters, Object[] arguments) {
    int parameter = parameters.parameterOf(part);
    if (parameter >= 0) {
      return (EncodedValue) arguments[parameter];
    }
    Expr constant =
        part.substitute(
            new HashMap<>(),
            leaf -> Expr.constant((EncodedValue) arguments[parameters.parameterOf(leaf)]));
    EncodedValue value = new KnownValues(Map.of()).of(constant);
    if (value.isAbsent()) {
      throw new EvaluationException("a part of a key is absent");
    }
    return value;
  }
}
