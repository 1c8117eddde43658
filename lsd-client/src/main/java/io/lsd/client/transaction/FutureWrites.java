package io.lsd.client.transaction;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.FutureKey;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/**
 * The writes whose future keys are not resolved, found by the keys and ranges that they might turn
 * out to be in. The indexes are built when a read or a scan first needs them, and drop a resolved
 * write when they next meet it.
 */
final class FutureWrites {
  private final List<WriteSet.Write> writes = new ArrayList<>();

  /** By shape and then by constant parts, in program order. */
  private final Map<FutureKey.Shape, Map<ByteBuffer, Deque<WriteSet.Write>>> byShape =
      new LinkedHashMap<>();

  /** By the bytes before the first future. */
  private final NavigableMap<byte[], List<WriteSet.Write>> byPrefix =
      new TreeMap<>(Arrays::compareUnsigned);

  private final BitSet prefixLengths = new BitSet();
  private int indexedByShape;
  private int indexedByPrefix;

  void add(WriteSet.Write write) {
    writes.add(write);
  }

  /** The writes that might be to one of the keys, and come after its last known write. */
  List<WriteSet.Write> mightBe(List<EncodedKey> keys, ToIntFunction<EncodedKey> lastOrder) {
    indexShapes();
    // Many keys may fit the same writes, which are then gone through only once.
    IdentityHashMap<Deque<WriteSet.Write>, Integer> fits = new IdentityHashMap<>(2);
    for (EncodedKey key : keys) {
      byShape.forEach(
          (shape, byConstants) -> {
            ByteBuffer constants = shape.constantsOf(key);
            Deque<WriteSet.Write> alike = constants == null ? null : byConstants.get(constants);
            if (alike != null) {
              fits.merge(alike, lastOrder.applyAsInt(key), Math::min);
            }
          });
    }
    List<WriteSet.Write> found = new ArrayList<>(0);
    fits.forEach((alike, after) -> collect(alike, after, found));
    found.sort(Comparator.comparingInt(WriteSet.Write::order));
    return found;
  }

  private static void collect(Deque<WriteSet.Write> alike, int after, List<WriteSet.Write> found) {
    for (Iterator<WriteSet.Write> latest = alike.descendingIterator(); latest.hasNext(); ) {
      WriteSet.Write write = latest.next();
      if (write.order() <= after) {
        return;
      }
      if (write.isResolved()) {
        latest.remove();
      } else {
        found.add(write);
      }
    }
  }

  /** The writes that might be to a key in the span. */
  List<WriteSet.Write> mightBeIn(Span span) {
    indexPrefixes();
    List<byte[]> prefixes = new ArrayList<>(byPrefix.subMap(span.from(), span.to()).keySet());
    prefixLengths.stream()
        .takeWhile(length -> length < span.from().length)
        .forEach(length -> prefixes.add(Arrays.copyOf(span.from(), length)));
    List<WriteSet.Write> found = new ArrayList<>(0);
    for (byte[] prefix : prefixes) {
      List<WriteSet.Write> alike = byPrefix.get(prefix);
      if (alike == null) {
        continue;
      }
      alike.removeIf(WriteSet.Write::isResolved);
      if (alike.isEmpty()) {
        byPrefix.remove(prefix);
      } else if (alike.get(0).key().couldBeIn(span)) {
        found.addAll(alike);
      }
    }
    found.sort(Comparator.comparingInt(WriteSet.Write::order));
    return found;
  }

  private void indexShapes() {
    for (; indexedByShape < writes.size(); indexedByShape++) {
      WriteSet.Write write = writes.get(indexedByShape);
      if (!write.isResolved()) {
        byShape
            .computeIfAbsent(write.key().shape(), unused -> new HashMap<>())
            .computeIfAbsent(write.key().constants(), unused -> new ArrayDeque<>(1))
            .add(write);
      }
    }
  }

  private void indexPrefixes() {
    for (; indexedByPrefix < writes.size(); indexedByPrefix++) {
      WriteSet.Write write = writes.get(indexedByPrefix);
      if (!write.isResolved()) {
        byte[] prefix = write.key().prefix().bytes();
        byPrefix.computeIfAbsent(prefix, unused -> new ArrayList<>(1)).add(write);
        prefixLengths.set(prefix.length);
      }
    }
  }
}
