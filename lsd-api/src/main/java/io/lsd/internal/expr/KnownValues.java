package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates expressions in the client, on values of keys that never change. It remembers each node,
 * so a chain costs its length once, however many of its links are asked for. Thread-safe.
 */
public final class KnownValues {
  private final Map<EncodedKey, EncodedValue> values;
  private @Nullable Graph graph;

  /**
   * The map may gain keys. It must have each key that an expression reads by when that is asked.
   */
  public KnownValues(Map<EncodedKey, EncodedValue> values) {
    this.values = values;
  }

  /** The value of the expression, which may be absent. */
  public synchronized EncodedValue of(Expr expr) {
    if (expr.constant != null) {
      return expr.constant;
    }
    if (graph != null) {
      try {
        return graph.evaluate(expr);
      } catch (LimitExceededException together) {
        // The limits bound what is remembered, but only this expression's own cost may fail it.
        graph = null;
      }
    }
    graph = new Graph();
    return graph.evaluate(expr);
  }

  /** The same for an operation that needs a value: the error says what is absent. */
  EncodedValue present(Expr expr, String operation) {
    EncodedValue value = of(expr);
    if (!value.isAbsent()) {
      return value;
    }
    Graph alone = new Graph();
    int root = expr.fold(alone.numbers, alone::append);
    return new Evaluator(alone, alone.futures).evaluatePresent(root, operation);
  }

  /** Whether an expression that was evaluated contains this one, so that all its keys are known. */
  public synchronized boolean hasSeen(Expr expr) {
    return graph != null && graph.numbers.containsKey(expr);
  }

  /** The keys that the expressions read, each once, except below what it {@link #hasSeen}. */
  public List<EncodedKey> keysOfUnseen(List<Expr> exprs) {
    return Expr.keys(exprs, this::hasSeen);
  }

  /** The nodes that have been seen, with the results of those that were needed. */
  private final class Graph extends Nodes {
    final Map<Expr, Integer> numbers = new HashMap<>();
    private final List<Expr> nodes = new ArrayList<>();
    private final Map<Expr, Integer> reads = new HashMap<>();
    private final List<EncodedKey> keys = new ArrayList<>();
    private final List<EncodedValue> futures = new ArrayList<>();
    private @Nullable Evaluator evaluator;

    EncodedValue evaluate(Expr expr) {
      int root = expr.fold(numbers, this::append);
      if (evaluator == null) {
        evaluator = new Evaluator(this, futures);
      }
      return evaluator.evaluate(root);
    }

    private int append(Expr expr) {
      if (expr.key != null) {
        futures.add(requireNonNull(values.get(expr.key)));
        reads.put(expr, keys.size());
        keys.add(expr.key);
      }
      nodes.add(expr);
      return nodes.size() - 1;
    }

    @Override
    List<EncodedKey> futures() {
      return keys;
    }

    @Override
    int size() {
      return nodes.size();
    }

    @Override
    Op op(int node) {
      return nodes.get(node).op;
    }

    @Override
    int operand(int node, int index) {
      Expr expr = nodes.get(node);
      return requireNonNull(expr.key == null ? numbers.get(expr.operands[index]) : reads.get(expr));
    }

    @Override
    EncodedValue constant(int node) {
      return requireNonNull(nodes.get(node).constant);
    }
  }
}
