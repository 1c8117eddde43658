package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Expressions as a flat list of nodes that refer to earlier nodes: a shared subtree is sent and
 * evaluated once, and depth costs no stack. Immutable.
 *
 * <p>A node is encoded as its operator's code and then, as counts, the indexes of its operands. A
 * read has the index of its key among the futures instead, and a constant its value after its
 * length.
 */
public final class Program extends Nodes {
  private final byte[] code;
  private final List<EncodedKey> futures;

  /** Where in the code each node starts. */
  private final int[] starts;

  private final boolean extended;

  /** Null unless this is a call of a procedure: then these are its constants, by node. */
  private @Nullable EncodedValue @Nullable [] bound;

  private long argumentBytes;

  Program(byte[] code, List<EncodedKey> futures, int[] starts, boolean extended) {
    this.code = code;
    this.futures = futures;
    this.starts = starts;
    this.extended = extended;
  }

  /** Validates nodes that came from outside, and takes them over. */
  public static Program decode(byte[] code, List<EncodedKey> futures) {
    Limit.TRANSACTION_KEYS.check(futures.size());
    int[] starts = new int[16];
    int count = 0;
    boolean extended = false;
    for (ByteReader in = new ByteReader(code); in.hasMore(); count++) {
      Limit.EXPRESSION_NODES.check(count + 1L);
      if (count == starts.length) {
        starts = Arrays.copyOf(starts, count * 2);
      }
      starts[count] = in.position();
      Op op = Op.byCode(in.get());
      extended |= op.isExtended();
      if (op == Op.CONSTANT) {
        EncodedValue.decode(in.getSized());
      } else if (op == Op.READ && in.getCount() >= futures.size()) {
        throw new MalformedException("node " + count + " reads a key that is not in the futures");
      }
      for (int i = 0; i < op.arity; i++) {
        if (in.getCount() >= count) {
          throw new MalformedException("node " + count + " has an operand that is not before it");
        }
      }
    }
    return new Program(code, futures, Arrays.copyOf(starts, count), extended);
  }

  /** The value of each node that is a constant, and null for the others. */
  public @Nullable EncodedValue[] constants() {
    @Nullable EncodedValue[] constants = new EncodedValue[size()];
    for (int node = 0; node < size(); node++) {
      constants[node] = op(node) == Op.CONSTANT ? constant(node) : null;
    }
    return constants;
  }

  /** The same nodes over other keys and {@link #constants}, which are that much larger at most. */
  public Program with(
      List<EncodedKey> otherFutures, @Nullable EncodedValue[] constants, long moreBytes) {
    Program call = new Program(code, otherFutures, starts, extended);
    call.bound = constants;
    call.argumentBytes = moreBytes;
    return call;
  }

  /** The encoded nodes, which the caller must not change. */
  public byte[] code() {
    if (bound == null) {
      return code;
    }
    ByteWriter out = new ByteWriter((int) codeBytes());
    for (int node = 0; node < size(); node++) {
      EncodedValue constant = bound[node];
      if (constant == null) {
        out.put(code, starts[node], node + 1 < size() ? starts[node + 1] : code.length);
      } else {
        out.put(Op.CONSTANT.code).putSized(constant.bytes());
      }
    }
    return out.finish();
  }

  /** An upper bound on the length of the {@link #code}. */
  public long codeBytes() {
    return code.length + argumentBytes;
  }

  /** The keys that must be resolved to evaluate this: the paper's future read set. */
  @Override
  public List<EncodedKey> futures() {
    return futures;
  }

  /** The number of nodes. */
  @Override
  public int size() {
    return starts.length;
  }

  /**
   * Whether a node has an operator that servers of the first release do not know: {@code without},
   * {@code at}, {@code LazyValue.toDecimal} or {@code LazyDecimal.toText}.
   */
  public boolean usesExtendedOperators() {
    return extended;
  }

  /** The size of the nodes and of the keys that they read. */
  public long sizeWithKeys() {
    return code.length + futures.stream().mapToLong(key -> key.bytes().length).sum();
  }

  /** Whether the node is the constant that deletes. */
  public boolean isAbsent(int node) {
    int start = starts[node];
    return code[start] == Op.CONSTANT.code && code[start + 1] == 1 && code[start + 2] == 0;
  }

  /** Refuses an index from outside that names no node. */
  public void checkNode(int node) {
    if (node < 0 || node >= size()) {
      throw new MalformedException("there is no expression node " + node);
    }
  }

  @Override
  Op op(int node) {
    return Op.byCode(code[starts[node]]);
  }

  @Override
  int operand(int node, int index) {
    ByteReader in = arguments(node);
    for (int i = 0; i < index; i++) {
      in.getCount();
    }
    return in.getCount();
  }

  @Override
  EncodedValue constant(int node) {
    return bound == null
        ? EncodedValue.decode(arguments(node).getSized())
        : requireNonNull(bound[node]);
  }

  private ByteReader arguments(int node) {
    return new ByteReader(code, starts[node] + 1, code.length);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Program program
        && Arrays.equals(code(), program.code())
        && futures.equals(program.futures);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(code());
  }

  @Override
  public String toString() {
    return size() + " nodes over " + futures;
  }
}
