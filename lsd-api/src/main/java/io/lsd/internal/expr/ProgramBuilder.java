package io.lsd.internal.expr;

import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Flattens expressions into one {@link Program}. */
public final class ProgramBuilder {
  private final Map<EncodedKey, EncodedValue> known;
  private int nodes;

  /** An open-addressed table of the nodes so far, at most half full, and their indexes. */
  private @Nullable Expr[] seen = new Expr[32];

  private int[] indexes = new int[32];
  private final Map<EncodedKey, Integer> futureIndexes = new HashMap<>();
  private final List<EncodedKey> futures = new ArrayList<>();
  private final ByteWriter code = new ByteWriter(128);
  private int[] starts = new int[16];
  private boolean extended;

  /** Reads of the known keys become constants; the other reads stay futures. */
  public ProgramBuilder(Map<EncodedKey, EncodedValue> known) {
    this.known = known;
  }

  /** Adds the nodes of the expression that are not there yet, and returns its root's index. */
  public int add(Expr expr) {
    int index = indexOf(expr);
    if (index >= 0) {
      return index;
    }
    Expr[] path = new Expr[4];
    path[0] = expr;
    // Depth costs no stack.
    for (int depth = 1; depth > 0; ) {
      Expr missing = firstMissing(path[depth - 1]);
      if (missing == null) {
        index = append(path[--depth]);
      } else {
        path = depth < path.length ? path : Arrays.copyOf(path, 2 * depth);
        path[depth++] = missing;
      }
    }
    return index;
  }

  private @Nullable Expr firstMissing(Expr expr) {
    for (Expr operand : expr.operands) {
      if (indexOf(operand) < 0) {
        return operand;
      }
    }
    return null;
  }

  private int indexOf(Expr expr) {
    int slot = slotOf(expr);
    return seen[slot] == null ? -1 : indexes[slot];
  }

  private int slotOf(Expr expr) {
    int slot = expr.hashCode() & (seen.length - 1);
    while (seen[slot] != null && !expr.equals(seen[slot])) {
      slot = (slot + 1) & (seen.length - 1);
    }
    return slot;
  }

  private void remember(Expr expr, int index) {
    if (2 * index == seen.length) {
      @Nullable Expr[] before = seen;
      int[] indexesBefore = indexes;
      seen = new Expr[4 * before.length];
      indexes = new int[seen.length];
      for (int i = 0; i < before.length; i++) {
        Expr earlier = before[i];
        if (earlier != null) {
          remember(earlier, indexesBefore[i]);
        }
      }
    }
    int slot = slotOf(expr);
    seen[slot] = expr;
    indexes[slot] = index;
  }

  /** Has the key resolved with the program even if no node reads it; returns its index. */
  public int addFuture(EncodedKey key) {
    Integer index = futureIndexes.putIfAbsent(key, futures.size());
    if (index != null) {
      return index;
    }
    futures.add(key);
    return futures.size() - 1;
  }

  private int append(Expr expr) {
    int node = nodes++;
    Limit.EXPRESSION_NODES.check(nodes);
    remember(expr, node);
    if (node == starts.length) {
      starts = Arrays.copyOf(starts, node * 2);
    }
    starts[node] = code.size();
    EncodedValue constant = expr.key == null ? expr.constant : known.get(expr.key);
    if (constant != null) {
      Limit.ENCODED_BYTES.check((long) code.size() + constant.size());
      code.put(Op.CONSTANT.code).putSized(constant.bytes());
    } else if (expr.key != null) {
      code.put(Op.READ.code).putCount(addFuture(expr.key));
    } else {
      code.put(expr.op.code);
      extended |= expr.op.isExtended();
      for (Expr operand : expr.operands) {
        code.putCount(indexOf(operand));
      }
    }
    return node;
  }

  /** The program. The builder must not be used afterwards. */
  public Program build() {
    return new Program(code.finish(), futures, Arrays.copyOf(starts, nodes), extended);
  }
}
