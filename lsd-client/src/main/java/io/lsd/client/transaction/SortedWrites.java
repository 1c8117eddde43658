package io.lsd.client.transaction;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The last write to each key, in key order. It is an immutable treap: a stream keeps the version
 * from when it began at no cost, and finds the next put without stepping over deletes.
 */
final class SortedWrites {
  static final SortedWrites EMPTY = new SortedWrites(null);

  private static final int PUT = 1;
  private static final int DELETE = 2;

  private static final class Node {
    final EncodedKey key;
    final Expr value;
    final @Nullable Node left;
    final @Nullable Node right;

    /** The kinds of writes in this subtree. */
    final int kinds;

    Node(EncodedKey key, Expr value, @Nullable Node left, @Nullable Node right) {
      this.key = key;
      this.value = value;
      this.left = left;
      this.right = right;
      this.kinds =
          kindOf(value) | (left == null ? 0 : left.kinds) | (right == null ? 0 : right.kinds);
    }

    Node over(@Nullable Node newLeft, @Nullable Node newRight) {
      return new Node(key, value, newLeft, newRight);
    }

    /** Fixed by the key, so that a simulation repeats. */
    int priority() {
      return new SplittableRandom(key.hashCode()).nextInt();
    }
  }

  private final @Nullable Node root;

  private SortedWrites(@Nullable Node root) {
    this.root = root;
  }

  private static int kindOf(Expr value) {
    EncodedValue constant = value.constantValue();
    return constant != null && constant.isAbsent() ? DELETE : PUT;
  }

  SortedWrites with(EncodedKey key, Expr value) {
    return new SortedWrites(insert(root, key, value));
  }

  private static Node insert(@Nullable Node node, EncodedKey key, Expr value) {
    if (node == null) {
      return new Node(key, value, null, null);
    }
    int order = key.compareTo(node.key);
    if (order == 0) {
      return new Node(key, value, node.left, node.right);
    }
    Node child = insert(order < 0 ? node.left : node.right, key, value);
    boolean rises = child.key.equals(key) && child.priority() > node.priority();
    if (order < 0) {
      return rises
          ? child.over(child.left, node.over(child.right, node.right))
          : node.over(child, node.right);
    }
    return rises
        ? child.over(node.over(node.left, child.left), child.right)
        : node.over(node.left, child);
  }

  /** What was written to the key, or null. */
  @Nullable Expr get(EncodedKey key) {
    Node node = root;
    while (node != null) {
      int order = key.compareTo(node.key);
      if (order == 0) {
        return node.value;
      }
      node = order < 0 ? node.left : node.right;
    }
    return null;
  }

  /** The first key in the span's direction whose write is not a plain delete, or null. */
  @Nullable EncodedKey firstPut(Span span) {
    return first(root, span, PUT);
  }

  boolean hasDeleteIn(Span span) {
    return first(root, span, DELETE) != null;
  }

  private static @Nullable EncodedKey first(@Nullable Node node, Span span, int kind) {
    if (node == null || (node.kinds & kind) == 0) {
      return null;
    }
    if (!span.contains(node.key)) {
      boolean before = Arrays.compareUnsigned(node.key.bytes(), span.from()) < 0;
      return first(before ? node.right : node.left, span, kind);
    }
    EncodedKey earlier = first(span.descending() ? node.right : node.left, span, kind);
    if (earlier != null) {
      return earlier;
    }
    return kindOf(node.value) == kind
        ? node.key
        : first(span.descending() ? node.left : node.right, span, kind);
  }
}
