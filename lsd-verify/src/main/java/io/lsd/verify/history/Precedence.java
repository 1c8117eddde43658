package io.lsd.verify.history;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Which calls must come before which in a serial order. Real time goes through a chain of instants,
 * so that it takes a linear number of edges and not one for each pair.
 */
final class Precedence {
  private static final class Node {
    /** Null for an instant. */
    final @Nullable RecordedTransaction call;

    final List<Edge> out = new ArrayList<>();
    final List<Node> in = new ArrayList<>();
    int unplacedBefore;
    boolean visited;
    @Nullable Edge reachedBy;

    Node(@Nullable RecordedTransaction call) {
      this.call = call;
    }
  }

  private record Edge(Node from, Node to, Supplier<String> reason) {}

  private final List<Node> nodes = new ArrayList<>();
  private final Map<Long, Node> byId = new HashMap<>();

  Precedence(Collection<RecordedTransaction> calls) {
    NavigableMap<Long, Node> instants = new TreeMap<>();
    for (RecordedTransaction call : calls) {
      Node node = new Node(call);
      nodes.add(node);
      byId.put(call.id(), node);
      if (call.outcome() != Outcome.UNKNOWN) {
        link(
            node,
            instants.computeIfAbsent(call.end(), end -> new Node(null)),
            Precedence::realTime);
      }
    }
    Node earlier = null;
    for (Node instant : instants.values()) {
      nodes.add(instant);
      if (earlier != null) {
        link(earlier, instant, Precedence::realTime);
      }
      earlier = instant;
    }
    for (RecordedTransaction call : calls) {
      Map.Entry<Long, Node> before = instants.lowerEntry(call.start());
      if (before != null) {
        link(before.getValue(), node(call), Precedence::realTime);
      }
    }
  }

  void add(RecordedTransaction first, RecordedTransaction second, Supplier<String> reason) {
    link(node(first), node(second), reason);
  }

  private static String realTime() {
    return "it had ended when the other began";
  }

  private Node node(RecordedTransaction call) {
    return requireNonNull(byId.get(call.id()));
  }

  private static void link(Node from, Node to, Supplier<String> reason) {
    from.out.add(new Edge(from, to, reason));
    to.in.add(from);
    to.unplacedBefore++;
  }

  /** Places the calls in a serial order, or explains a cycle that prevents it. Call it once. */
  void check() {
    Deque<Node> free = new ArrayDeque<>();
    nodes.stream().filter(node -> node.unplacedBefore == 0).forEach(free::add);
    while (!free.isEmpty()) {
      for (Edge edge : free.remove().out) {
        if (--edge.to.unplacedBefore == 0) {
          free.add(edge.to);
        }
      }
    }
    for (Node node : nodes) {
      if (node.unplacedBefore > 0) {
        throw new Violation(explain(shortestCycle(onCycleBefore(node))));
      }
    }
  }

  /** Every unplaced node has an unplaced one before it, so walking back must come round. */
  private static Node onCycleBefore(Node unplaced) {
    Node node = unplaced;
    while (!node.visited || node.call == null) {
      node.visited = true;
      node = node.in.stream().filter(before -> before.unplacedBefore > 0).findFirst().orElseThrow();
    }
    return node;
  }

  private static Deque<Edge> shortestCycle(Node start) {
    Deque<Node> frontier = new ArrayDeque<>(List.of(start));
    while (start.reachedBy == null) {
      for (Edge edge : frontier.remove().out) {
        if (edge.to.reachedBy == null) {
          edge.to.reachedBy = edge;
          // Instants do not make an explanation longer.
          if (edge.to.call == null) {
            frontier.addFirst(edge.to);
          } else {
            frontier.addLast(edge.to);
          }
        }
      }
    }
    Deque<Edge> cycle = new ArrayDeque<>();
    Node node = start;
    do {
      cycle.addFirst(requireNonNull(node.reachedBy));
      node = cycle.getFirst().from;
    } while (!node.equals(start));
    return cycle;
  }

  private static String explain(Deque<Edge> cycle) {
    StringBuilder reasons = new StringBuilder("no serial order fits:");
    StringBuilder calls = new StringBuilder();
    for (Edge edge : cycle) {
      if (edge.from.call != null) {
        reasons.append("\n  T").append(edge.from.call.id());
        calls.append("\n  ").append(edge.from.call);
      }
      if (edge.to.call != null) {
        reasons.append(" comes before T").append(edge.to.call.id());
        reasons.append(": ").append(edge.reason.get());
      }
    }
    return reasons.append(calls).toString();
  }
}
