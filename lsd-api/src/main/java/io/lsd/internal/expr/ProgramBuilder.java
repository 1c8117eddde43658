package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Flattens expressions into one {@link Program}. */
public final class ProgramBuilder {
  private final Map<EncodedKey, EncodedValue> known;
  private final Map<Expr, Integer> nodes = new HashMap<>(32);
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
    return expr.fold(nodes, this::append);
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
    int node = nodes.size();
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
        code.putCount(requireNonNull(nodes.get(operand)));
      }
    }
    return node;
  }

  /** The program. The builder must not be used afterwards. */
  public Program build() {
    return new Program(code.finish(), futures, Arrays.copyOf(starts, nodes.size()), extended);
  }
}
