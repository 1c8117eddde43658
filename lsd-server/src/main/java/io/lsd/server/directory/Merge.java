package io.lsd.server.directory;

import io.lsd.api.Key;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Several sources in key order as one. */
final class Merge<T> implements Iterator<Map.Entry<Key, T>> {
  private record Head<T>(Map.Entry<Key, T> first, Runnable addRest) {}

  private final Queue<Head<T>> heads =
      new PriorityQueue<>(Comparator.comparing(head -> head.first.getKey()));

  /** Adds a source that ends with null, but for the keys that are hidden. */
  void add(Supplier<Map.@Nullable Entry<Key, T>> source, Predicate<Key> hidden) {
    Map.Entry<Key, T> first = source.get();
    while (first != null && hidden.test(first.getKey())) {
      first = source.get();
    }
    if (first != null) {
      heads.add(new Head<>(first, () -> add(source, hidden)));
    }
  }

  void add(Iterator<Map.Entry<Key, T>> source) {
    add(() -> source.hasNext() ? source.next() : null, key -> false);
  }

  @Override
  public boolean hasNext() {
    return !heads.isEmpty();
  }

  @Override
  public Map.Entry<Key, T> next() {
    Head<T> head = heads.remove();
    head.addRest.run();
    return head.first;
  }

  /** Reads the sources no more. */
  void clear() {
    heads.clear();
  }
}
