package io.lsd.cc.lock;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The c of R(c): a condition with the answer that it must keep. */
public final class Guard {
  private final Program program;
  private final int condition;
  private final boolean answer;
  private final Supplier<List<EncodedValue>> latest;

  /** A writer asks once for each of its keys, and brings a new map each time that it tries. */
  private WeakReference<Map<EncodedKey, EncodedValue>> judged = new WeakReference<>(null);

  private boolean survived;

  /** The supplier gives the latest committed values of the program's futures. */
  public Guard(
      Program program, int condition, boolean answer, Supplier<List<EncodedValue>> latest) {
    this.program = program;
    this.condition = condition;
    this.answer = answer;
    this.latest = latest;
  }

  public List<EncodedKey> keys() {
    return program.futures();
  }

  /**
   * Whether the answer stays the same after these writes: the c(v) of the paper's Figure 5, also
   * over several keys (Section 3.3.4). An error is another answer.
   */
  boolean survives(Map<EncodedKey, EncodedValue> writes) {
    if (keys().size() == 1) {
      return judge(writes);
    }
    if (!judged.refersTo(writes)) {
      judged = new WeakReference<>(writes);
      survived = judge(writes);
    }
    return survived;
  }

  private boolean judge(Map<EncodedKey, EncodedValue> writes) {
    List<EncodedValue> values = new ArrayList<>(latest.get());
    for (int i = 0; i < values.size(); i++) {
      values.set(i, writes.getOrDefault(keys().get(i), values.get(i)));
    }
    return new Evaluator(program, values).answers(condition, answer);
  }
}
