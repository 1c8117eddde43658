package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One immutable node of a future. Nodes are equal only to themselves, so sharing is identity. */
public final class Expr {
  private static final Expr[] NO_OPERANDS = {};

  final Op op;
  final Expr[] operands;
  final @Nullable EncodedValue constant;
  final @Nullable EncodedKey key;
  final @Nullable Scope scope;

  /** Much cheaper than the identity hash. No result depends on it: nothing iterates over nodes. */
  private final int hash = ThreadLocalRandom.current().nextInt();

  private Expr(
      Op op,
      Expr[] operands,
      @Nullable EncodedValue constant,
      @Nullable EncodedKey key,
      @Nullable Scope scope) {
    this.op = op;
    this.operands = operands;
    this.constant = constant;
    this.key = key;
    this.scope = scope;
  }

  public static Expr constant(Value value) {
    return new Expr(Op.CONSTANT, NO_OPERANDS, (EncodedValue) requireNonNull(value), null, null);
  }

  /** The value that the key has before the transaction's own writes. */
  public static Expr read(EncodedKey key, Scope scope) {
    return new Expr(Op.READ, NO_OPERANDS, null, key, scope);
  }

  static Expr apply(Op op, Expr[] operands) {
    Scope scope = null;
    for (Expr operand : operands) {
      scope = Scope.common(scope, operand.scope);
    }
    return new Expr(op, operands, null, null, scope);
  }

  /** This expression as a future of the transaction, even if it is made of constants. */
  public Expr in(Scope owner) {
    return scope == null ? new Expr(op, operands, constant, key, owner) : this;
  }

  public Op op() {
    return op;
  }

  public Expr operand(int index) {
    return operands[index];
  }

  public List<Expr> operands() {
    return List.of(operands);
  }

  /**
   * This expression with other futures in place of its reads.
   *
   * @param replaced what has taken the place of each node so far; it is added to
   */
  public Expr substitute(Map<Expr, Expr> replaced, UnaryOperator<Expr> ofRead) {
    return fold(
        replaced,
        node -> {
          if (node.operands.length == 0) {
            return node.key == null ? node : ofRead.apply(node);
          }
          Expr[] others = new Expr[node.operands.length];
          Arrays.setAll(others, i -> requireNonNull(replaced.get(node.operands[i])));
          return apply(node.op, others);
        });
  }

  /** The value, if this node is a constant. */
  public @Nullable EncodedValue constantValue() {
    return constant;
  }

  /**
   * Computes a result for each node that {@code results} lacks, operands first, and returns this
   * node's. Depth costs no stack.
   */
  public <T> T fold(Map<Expr, T> results, Function<Expr, T> compute) {
    T result = results.get(this);
    if (result != null) {
      return result;
    }
    Deque<Expr> parents = new ArrayDeque<>(4);
    Expr node = this;
    do {
      Expr missing = node.firstMissingFrom(results);
      if (missing == null) {
        result = compute.apply(node);
        results.put(node, result);
        Limit.EXPRESSION_NODES.check(results.size());
        node = parents.poll();
      } else {
        parents.push(node);
        node = missing;
      }
    } while (node != null);
    return requireNonNull(result);
  }

  private @Nullable Expr firstMissingFrom(Map<Expr, ?> results) {
    for (Expr operand : operands) {
      if (!results.containsKey(operand)) {
        return operand;
      }
    }
    return null;
  }

  /** The keys that the expressions read, each once. */
  public static List<EncodedKey> keys(List<Expr> exprs) {
    return keys(exprs, expr -> false);
  }

  /** The same, without looking into the nodes that are skipped. */
  static List<EncodedKey> keys(List<Expr> exprs, Predicate<Expr> skipped) {
    Set<EncodedKey> keys = new LinkedHashSet<>();
    Set<Expr> visited = new HashSet<>();
    Deque<Expr> pending = new ArrayDeque<>(exprs);
    for (Expr node = pending.poll(); node != null; node = pending.poll()) {
      if (!skipped.test(node) && visited.add(node)) {
        Limit.EXPRESSION_NODES.check(visited.size());
        if (node.key != null) {
          keys.add(node.key);
        }
        for (int i = node.operands.length - 1; i >= 0; i--) {
          pending.push(node.operands[i]);
        }
      }
    }
    return List.copyOf(keys);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
