package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a program's nodes on demand, each at most once, for one set of resolved futures.
 * Clients and servers both use this, so they cannot disagree on a result.
 */
public final class Evaluator {
  /** Looking at a byte is much cheaper than keeping one. */
  private static final int OPERAND_BYTES_PER_UNIT = 16;

  private static final int KEYS_NAMED = 3;

  /** Interrupts an evaluation. What it has computed is kept, so the same call goes on. */
  public static final class Paused extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Paused() {
      super(null, null, false, false);
    }
  }

  private final Nodes program;
  private final List<EncodedValue> futures;
  private @Nullable EncodedValue[] results;
  private int[] stack = new int[8];
  private long workBytes;
  private long pauseAtWorkBytes = Long.MAX_VALUE;

  /** The values are those of {@link Program#futures}, in that order. */
  public Evaluator(Program program, List<EncodedValue> futures) {
    this((Nodes) program, futures);
  }

  /** The nodes and the values may grow between evaluations. */
  Evaluator(Nodes program, List<EncodedValue> futures) {
    this.program = program;
    this.futures = futures;
    this.results = new EncodedValue[program.size()];
  }

  /** The map has a value for each of {@link Program#futures}. */
  public Evaluator(Program program, Map<EncodedKey, EncodedValue> values) {
    this(program, inOrder(program.futures(), values));
  }

  private static List<EncodedValue> inOrder(
      List<EncodedKey> keys, Map<EncodedKey, EncodedValue> values) {
    List<EncodedValue> ordered = new ArrayList<>(keys.size());
    for (EncodedKey key : keys) {
      ordered.add(requireNonNull(values.get(key)));
    }
    return ordered;
  }

  public List<EncodedValue> futures() {
    return futures;
  }

  /** The work so far, which is also about the memory of its results. */
  public long workBytes() {
    return workBytes;
  }

  /** Has it throw {@link Paused} after this much more work. */
  public void pauseAfter(int moreWorkBytes) {
    pauseAtWorkBytes = workBytes + moreWorkBytes;
  }

  /**
   * The node's value, which may be absent.
   *
   * @throws EvaluationException if it has none
   * @throws LimitExceededException if a value or the work grows too large
   */
  public EncodedValue evaluate(int root) {
    if (root >= results.length) {
      results = Arrays.copyOf(results, Math.max(program.size(), 2 * results.length));
    }
    int depth = 0;
    stack[depth++] = root;
    while (results[root] == null) {
      int node = stack[depth - 1];
      int missing = step(node);
      if (missing < 0) {
        depth--;
      } else {
        if (depth == stack.length) {
          stack = Arrays.copyOf(stack, depth * 2);
        }
        stack[depth++] = missing;
      }
    }
    return result(root);
  }

  /** The same for an operation that needs a value: the error says what is absent. */
  public EncodedValue evaluatePresent(int root, String operation) {
    EncodedValue value = evaluate(root);
    if (value.isAbsent()) {
      throw failure(operation, program.keysBelow(root), absence(root));
    }
    return value;
  }

  /** Whether the node is a condition with this answer. One that cannot be evaluated has none. */
  public boolean answers(int node, boolean answer) {
    try {
      return evaluate(node).asBoolean() == answer;
    } catch (EvaluationException | LimitExceededException e) {
      return false;
    }
  }

  /** Computes the node and returns -1, or returns an operand that it needs first. */
  private int step(int node) {
    Op op = program.op(node);
    try {
      switch (op) {
        case CONSTANT -> results[node] = program.constant(node);
        case READ -> results[node] = futures.get(program.operand(node, 0));
        case OR_ELSE, AND, OR, CHOOSE -> {
          return branch(node, op);
        }
        default -> {
          return operate(node, op);
        }
      }
      return -1;
    } catch (EvaluationException | ArithmeticException e) {
      throw failure(op.method, program.keysBelow(node), reason(node, op, e));
    }
  }

  /** Absence carries no origin, so that is looked up only once an operator has failed on it. */
  private @Nullable String reason(int node, Op op, RuntimeException error) {
    int needed = op == Op.CHOOSE ? 1 : op.arity;
    for (int i = 0; i < needed; i++) {
      int operand = program.operand(node, i);
      if (results[operand] != null && result(operand).isAbsent()) {
        return absence(operand);
      }
    }
    return error.getMessage();
  }

  /** Explains a node that was evaluated and is absent. */
  private String absence(int absent) {
    int node = absent;
    Op op = program.op(node);
    while (op == Op.OR_ELSE || op == Op.AND || op == Op.OR || op == Op.CHOOSE) {
      node = program.operand(node, taken(op, result(program.operand(node, 0))));
      op = program.op(node);
    }
    String subject = "the value";
    if (op == Op.AT) {
      subject = "the element at index " + result(program.operand(node, 1));
    } else if (op == Op.FIELD) {
      // A field with no name is how code outside this module writes an absent constant.
      EncodedValue name = result(program.operand(node, 1));
      boolean named = name.type() == Value.Type.STRING && name.size() > 0;
      subject = named ? "the field " + Text.excerpt(name.asString()) : subject;
    }
    return subject + " is absent; test it with exists or use orElse";
  }

  private int branch(int node, Op op) {
    int first = program.operand(node, 0);
    EncodedValue test = results[first];
    if (test == null) {
      return first;
    }
    int branch = program.operand(node, taken(op, test));
    results[node] = results[branch];
    return results[branch] == null ? branch : -1;
  }

  /** Which operand is the result of a branching operator, given its first. */
  private static int taken(Op op, EncodedValue test) {
    return switch (op) {
      case OR_ELSE -> test.isAbsent() ? 1 : 0;
      case AND -> test.asBoolean() ? 1 : 0;
      case OR -> test.asBoolean() ? 0 : 1;
      default -> test.asBoolean() ? 1 : 2;
    };
  }

  private int operate(int node, Op op) {
    EncodedValue[] operands = new EncodedValue[op.arity];
    long operandBytes = 0;
    for (int i = 0; i < operands.length; i++) {
      int operand = program.operand(node, i);
      if (results[operand] == null) {
        return operand;
      }
      operands[i] = result(operand);
      operandBytes += operands[i].size();
    }
    EncodedValue result = Operators.apply(op, operands);
    workBytes += result.size() + operandBytes / OPERAND_BYTES_PER_UNIT;
    Limit.EXPRESSION_WORK.check(workBytes);
    results[node] = result;
    if (workBytes > pauseAtWorkBytes) {
      throw new Paused();
    }
    return -1;
  }

  private EncodedValue result(int node) {
    return requireNonNull(results[node]);
  }

  /** The error for an operation on values that came from these keys. */
  public static EvaluationException failure(
      String operation, List<EncodedKey> keys, @Nullable String reason) {
    String source =
        keys.stream()
            .limit(KEYS_NAMED)
            .map(EncodedKey::toString)
            .collect(Collectors.joining(", ", " on ", keys.size() > KEYS_NAMED ? " and more" : ""));
    return new EvaluationException(
        operation + " failed" + (keys.isEmpty() ? "" : source) + ": " + reason);
  }
}
