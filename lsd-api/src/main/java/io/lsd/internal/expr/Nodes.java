package io.lsd.internal.expr;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What the {@link Evaluator} works on: numbered nodes whose operands are earlier nodes. */
abstract class Nodes {
  /** The keys that the nodes read. */
  abstract List<EncodedKey> futures();

  abstract int size();

  abstract Op op(int node);

  /** An operand's node; for a read, the index of its key. */
  abstract int operand(int node, int index);

  abstract EncodedValue constant(int node);

  /** The keys that a node depends on, nearest first. */
  public List<EncodedKey> keysBelow(int root) {
    Set<EncodedKey> keys = new LinkedHashSet<>();
    BitSet reached = new BitSet();
    reached.set(root);
    for (int node = root; node >= 0; node = reached.previousSetBit(node - 1)) {
      Op op = op(node);
      if (op == Op.READ) {
        keys.add(futures().get(operand(node, 0)));
      }
      for (int i = 0; i < op.arity; i++) {
        reached.set(operand(node, i));
      }
    }
    return List.copyOf(keys);
  }
}
