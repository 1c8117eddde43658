package io.lsd.server.rocks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Spans that are known to hold no key, because they were deleted and not written since. It forgets
 * them all when they take too much memory. Not thread-safe.
 */
final class EmptySpans {
  private static final int MOST_BYTES = 2 << 20;
  private static final int SPAN_BYTES = 100;

  /** The end of each by its start. They neither overlap nor touch. */
  private final NavigableMap<byte[], byte[]> spans = new TreeMap<>(Arrays::compareUnsigned);

  private long weightBytes;

  boolean isEmpty() {
    return spans.isEmpty();
  }

  void deleted(Bounds range) {
    Map.Entry<byte[], byte[]> before = spans.floorEntry(range.from());
    byte[] from =
        before == null || isBefore(before.getValue(), range.from())
            ? range.from()
            : before.getKey();
    byte[] to = range.to();
    for (Iterator<Map.Entry<byte[], byte[]>> joined =
            spans.subMap(from, true, to, true).entrySet().iterator();
        joined.hasNext(); ) {
      Map.Entry<byte[], byte[]> span = joined.next();
      to = isBefore(to, span.getValue()) ? span.getValue() : to;
      weightBytes -= weigh(span.getKey(), span.getValue());
      joined.remove();
    }
    add(from, to);
  }

  void written(byte[] key) {
    Map.Entry<byte[], byte[]> span = containing(key);
    if (span != null) {
      spans.remove(span.getKey());
      weightBytes -= weigh(span.getKey(), span.getValue());
      add(span.getKey(), key);
      add(Bounds.only(key).to(), span.getValue());
    }
  }

  private void add(byte[] from, byte[] to) {
    if (weightBytes > MOST_BYTES) {
      spans.clear();
      weightBytes = 0;
    }
    if (isBefore(from, to)) {
      spans.put(from, to);
      weightBytes += weigh(from, to);
    }
  }

  /** The parts of the range that may hold keys, in order. */
  List<Bounds> gapsIn(Bounds range) {
    List<Bounds> gaps = new ArrayList<>(1);
    Bounds rest = narrow(range);
    byte[] from = rest.from();
    for (Map.Entry<byte[], byte[]> span : spans.subMap(from, rest.to()).entrySet()) {
      gaps.add(new Bounds(from, span.getKey()));
      from = span.getValue();
    }
    if (isBefore(from, rest.to())) {
      gaps.add(new Bounds(from, rest.to()));
    }
    return gaps;
  }

  /** The range without what is known to be empty at its two ends. */
  Bounds narrow(Bounds range) {
    Map.Entry<byte[], byte[]> first = containing(range.from());
    byte[] from = first == null ? range.from() : first.getValue();
    if (!isBefore(from, range.to())) {
      return new Bounds(range.to(), range.to());
    }
    Map.Entry<byte[], byte[]> last = spans.lowerEntry(range.to());
    return new Bounds(
        from, last == null || isBefore(last.getValue(), range.to()) ? range.to() : last.getKey());
  }

  private Map.@Nullable Entry<byte[], byte[]> containing(byte[] key) {
    Map.Entry<byte[], byte[]> floor = spans.floorEntry(key);
    return floor != null && isBefore(key, floor.getValue()) ? floor : null;
  }

  private static boolean isBefore(byte[] one, byte[] other) {
    return Arrays.compareUnsigned(one, other) < 0;
  }

  private static long weigh(byte[] from, byte[] to) {
    return (long) SPAN_BYTES + from.length + to.length;
  }
}
