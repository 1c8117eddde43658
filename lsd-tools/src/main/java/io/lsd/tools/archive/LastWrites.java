package io.lsd.tools.archive;

import io.lsd.internal.data.Span;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Takes writes and deletes in their order, more than fit in memory, and gives what they leave. */
final class LastWrites implements Closeable {
  /** A key that is left. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too many to wrap.
  record Row(byte[] key, byte[] value) {}

  private static final int PUT = 0;
  private static final int DELETE = 1;
  private static final int DELETE_RANGE = 2;
  private static final int KINDS = 4;

  private final DiskSort sort;
  private long changes;

  LastWrites(int memoryBytes) {
    sort = new DiskSort(memoryBytes);
  }

  void put(byte[] key, byte[] value) throws IOException {
    add(key, PUT, value);
  }

  void delete(byte[] key) throws IOException {
    add(key, DELETE, new byte[0]);
  }

  void delete(Span range) throws IOException {
    add(range.from(), DELETE_RANGE, range.to());
  }

  private void add(byte[] key, int kind, byte[] payload) throws IOException {
    sort.add(key, ++changes * KINDS + kind, payload);
  }

  /** In key order. Call it once, after the last change. */
  Iterator<Row> rows() throws IOException {
    return new Sweep(sort.merge());
  }

  @Override
  public void close() throws IOException {
    sort.close();
  }

  /** Meets each range at its start, and so knows the ranges over each key that it comes to. */
  private static final class Sweep implements Iterator<Row> {
    private final DiskSort.Merge changes;

    /** Ranks by end. A range within a later one is left out, so the ranks fall as the ends rise. */
    private final NavigableMap<byte[], Long> ranges = new TreeMap<>(Arrays::compareUnsigned);

    private @Nullable Row next;

    Sweep(DiskSort.Merge changes) throws IOException {
      this.changes = changes;
      next = advance();
    }

    private @Nullable Row advance() throws IOException {
      while (changes.hasNext()) {
        byte[] key = changes.key();
        byte[] value = null;
        long rank = 0;
        while (changes.hasNext() && Arrays.equals(changes.key(), key)) {
          long current = changes.rank();
          byte[] payload = changes.take();
          if (current % KINDS == DELETE_RANGE) {
            addRange(payload, current);
          } else {
            value = current % KINDS == PUT ? payload : null;
            rank = current;
          }
        }
        while (!ranges.isEmpty() && Arrays.compareUnsigned(ranges.firstKey(), key) <= 0) {
          ranges.pollFirstEntry();
        }
        if (value != null && (ranges.isEmpty() || ranges.firstEntry().getValue() < rank)) {
          return new Row(key, value);
        }
      }
      return null;
    }

    private void addRange(byte[] end, long rank) {
      Map.Entry<byte[], Long> longer = ranges.ceilingEntry(end);
      if (longer != null && longer.getValue() > rank) {
        return;
      }
      ranges.put(end, rank);
      for (Map.Entry<byte[], Long> shorter = ranges.lowerEntry(end);
          shorter != null && shorter.getValue() < rank;
          shorter = ranges.lowerEntry(end)) {
        ranges.remove(shorter.getKey());
      }
    }

    @Override
    public boolean hasNext() {
      return next != null;
    }

    @Override
    public Row next() {
      Row row = next;
      if (row == null) {
        throw new NoSuchElementException();
      }
      try {
        next = advance();
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
      return row;
    }
  }
}
