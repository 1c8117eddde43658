package io.lsd.cc.lock;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The c of R(c): a condition with the answer that it must keep.
 *
 * @param latest the latest committed values of the program's futures
 */
public record Guard(
    Program program, int condition, boolean answer, Supplier<List<EncodedValue>> latest) {
  public List<EncodedKey> keys() {
    return program.futures();
  }

  /** Whether the answer stays the same after these writes. An error is another answer. */
  boolean survives(Map<EncodedKey, EncodedValue> writes) {
    List<EncodedValue> values = new ArrayList<>(latest.get());
    for (int i = 0; i < values.size(); i++) {
      values.set(i, writes.getOrDefault(keys().get(i), values.get(i)));
    }
    return new Evaluator(program, values).answers(condition, answer);
  }
}
