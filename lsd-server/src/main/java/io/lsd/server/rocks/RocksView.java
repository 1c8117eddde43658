package io.lsd.server.rocks;

import io.lsd.cc.store.Page;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Snapshot;

/** Reads and scans of the latest data or of a snapshot. Owner thread only. */
final class RocksView implements Storage.Snapshot {
  private static final int SMALL_READ_KEYS = 16;

  private final Tables tables;
  private final Readers readers;
  private final Set<RocksView> open;
  private final @Nullable Snapshot snapshot;
  private final ReadOptions options;
  private final MemoryReads memory;
  private int reading;
  private boolean released;

  /** The view stays in {@code open} until it is freed. */
  RocksView(Tables tables, Readers readers, Set<RocksView> open, @Nullable Snapshot snapshot) {
    this.tables = tables;
    this.readers = readers;
    this.open = open;
    this.snapshot = snapshot;
    this.options = new ReadOptions().setSnapshot(snapshot);
    this.memory = new MemoryReads(tables);
    open.add(this);
  }

  @Override
  public @Nullable Versioned peek(EncodedKey key) {
    return snapshot == null && !released ? memory.get(key) : null;
  }

  @Override
  public void read(List<EncodedKey> keys, int maxBytes, Consumer<List<Versioned>> then) {
    begin();
    if (keys.size() <= SMALL_READ_KEYS) {
      readers.submitSmall(() -> readNow(keys, maxBytes, then));
    } else {
      readers.submit(() -> readNow(keys, maxBytes, then));
    }
  }

  /** One key at a time, because RocksDB's multiGetAsList reports a failed read as "absent". */
  private Readers.Result readNow(
      List<EncodedKey> keys, int maxBytes, Consumer<List<Versioned>> then) throws RocksDBException {
    List<Versioned> values = new ArrayList<>();
    long bytes = 0;
    Snapshot instant = snapshot == null && keys.size() > 1 ? tables.rocks.getSnapshot() : null;
    try (ReadOptions atInstant = instant == null ? null : new ReadOptions().setSnapshot(instant)) {
      ReadOptions chosen = atInstant == null ? options : atInstant;
      while (values.size() < keys.size() && bytes <= maxBytes) {
        byte[] key = keys.get(values.size()).bytes();
        Versioned value = StoredValue.decode(tables.rocks.get(tables.keys, chosen, key));
        values.add(value);
        bytes += value.value().size();
      }
    } finally {
      tables.rocks.releaseSnapshot(instant);
    }
    return result(bytes, values, then);
  }

  @Override
  public void scan(Span span, int limit, int maxBytes, Consumer<Page> then) {
    begin();
    readers.submit(() -> scanNow(span, limit, maxBytes, then));
  }

  private Readers.Result scanNow(Span span, int limit, int maxBytes, Consumer<Page> then)
      throws RocksDBException {
    ScanMeter meter = new ScanMeter(tables);
    List<Page.Row> rows = new ArrayList<>();
    long bytes = 0;
    Bounds bounds = new Bounds(span.from(), span.to());
    try (BoundedCursor bounded =
        snapshot == null
            ? tables.eraser.openNarrowed(options, bounds)
            : new BoundedCursor(tables, options, bounds)) {
      RocksIterator cursor = bounded.cursor;
      if (span.descending()) {
        cursor.seekToLast();
      } else {
        cursor.seekToFirst();
      }
      while (cursor.isValid()) {
        EncodedKey key = EncodedKey.stored(cursor.key());
        EncodedValue value = StoredValue.decode(cursor.value()).value();
        rows.add(new Page.Row(key, value));
        bytes += (long) key.size() + value.size() + Storage.ROW_OVERHEAD_BYTES;
        if (rows.size() >= limit || bytes > maxBytes) {
          // A look at the next entry might have to step over any number of deleted ones.
          return result(bytes, new Page(rows, true), then);
        }
        if (span.descending()) {
          cursor.prev();
        } else {
          cursor.next();
        }
      }
      cursor.status();
    } finally {
      meter.finish(rows.size());
    }
    return result(bytes, new Page(rows, false), then);
  }

  private void begin() {
    if (released) {
      throw new IllegalStateException("a read from storage that is released or closed");
    }
    reading++;
  }

  private <T> Readers.Result result(long bytes, T found, Consumer<T> then) {
    return new Readers.Result(
        bytes,
        () -> {
          if (--reading == 0 && released) {
            free();
          }
          then.accept(found);
        });
  }

  @Override
  public void release() {
    released = true;
    if (reading == 0) {
      free();
    }
  }

  /** Only when no reader thread is using the view. */
  void free() {
    released = true;
    if (open.remove(this)) {
      options.close();
      memory.close();
      tables.rocks.releaseSnapshot(snapshot);
    }
  }
}
