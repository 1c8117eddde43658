package io.lsd.tools.archive;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.cc.Directive;
import io.lsd.cc.history.Results;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.tools.backup.Export;
import java.io.Closeable;
import java.io.IOException;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The values and the expiries of a range, as a base and the commits after it leave them. */
final class Replay implements Closeable {
  private final Span range;
  private final LastWrites values;
  private final LastWrites expiries;

  Replay(Span range, int memoryBytes) {
    this.range = range;
    values = new LastWrites(memoryBytes / 2);
    expiries = new LastWrites(memoryBytes / 2);
  }

  void load(EncodedKey key, byte[] value, byte @Nullable [] expiry) throws IOException {
    if (range.contains(key)) {
      values.put(key.bytes(), value);
      if (expiry != null) {
        expiries.put(key.bytes(), expiry);
      }
    }
  }

  void apply(Results whole) throws IOException {
    Results results = whole.within(range);
    for (Span deleted : results.ranges()) {
      values.delete(deleted);
      expiries.delete(deleted);
    }
    for (Map.Entry<EncodedKey, EncodedValue> write : results.writes().entrySet()) {
      byte[] key = write.getKey().bytes();
      if (write.getValue().isAbsent()) {
        values.delete(key);
        expiries.delete(key);
      } else {
        values.put(key, write.getValue().bytes());
      }
    }
    for (Map.Entry<EncodedKey, Optional<Directive.Expire>> next : results.expiries().entrySet()) {
      if (next.getValue().isPresent()) {
        expiries.put(next.getKey().bytes(), BaseFile.encode(next.getValue().get()));
      } else {
        expiries.delete(next.getKey().bytes());
      }
    }
  }

  /** Call it once, after the last commit. */
  Export.Data state() throws IOException {
    return new Export.Data(
        decoded(values, row -> new Entry(key(row), EncodedValue.decode(row.value()))),
        decoded(expiries, row -> Map.entry(key(row), BaseFile.decodeExpiry(row.value()))));
  }

  private static Key key(LastWrites.Row row) {
    return EncodedKey.decode(row.key());
  }

  private static <T> Iterator<T> decoded(LastWrites writes, Function<LastWrites.Row, T> decode)
      throws IOException {
    Iterator<LastWrites.Row> rows = writes.rows();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public T next() {
        return decode.apply(rows.next());
      }
    };
  }

  @Override
  public void close() throws IOException {
    try (values) {
      expiries.close();
    }
  }
}
