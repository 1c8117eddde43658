package io.lsd.server.rocks.storage;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.server.rocks.Bounds;
import io.lsd.server.rocks.MergedBatch;
import io.lsd.server.rocks.StoredValue;
import io.lsd.server.rocks.Tables;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/**
 * Merges batches into one of RocksDB's. It writes the serialized form, which is fixed because the
 * log stores it, so that a group of small changes crosses into native code once.
 */
final class BatchEncoder {
  /** A sequence number, which RocksDB fills in, and the number of changes. */
  private static final int HEADER_BYTES = Long.BYTES + Integer.BYTES;

  /** A tag and three varints. */
  private static final int MAX_FRAMING_BYTES = 16;

  private static final int BUFFER_BYTES = 256 << 10;
  private static final byte DELETE = 0;
  private static final byte PUT = 1;
  private static final byte DELETE_IN_FAMILY = 4;
  private static final byte PUT_IN_FAMILY = 5;

  private final Tables tables;
  private final int recordsFamily;
  private final ByteBuffer buffer =
      ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private int count;

  /** Takes over once the buffer is full, so that a large batch is not on the heap twice. */
  private @Nullable WriteBatch overflow;

  BatchEncoder(Tables tables) {
    this.tables = tables;
    this.recordsFamily = tables.records.getID();
  }

  /**
   * The caller tells the {@link io.lsd.server.rocks.Eraser} once the result is written, and closes
   * it.
   */
  WriteBatch encode(List<Batch> batches) throws RocksDBException {
    buffer.clear().position(HEADER_BYTES);
    count = 0;
    overflow = null;
    tables.eraser.begin();
    MergedBatch merged = MergedBatch.of(batches);
    for (Span range : merged.ranges()) {
      tables.eraser.erase(nativeBatch(), new Bounds(range.from(), range.to()));
    }
    for (Map.Entry<EncodedKey, Versioned> change : merged.data().entrySet()) {
      byte[] value = StoredValue.encode(change.getValue());
      if (value != null) {
        tables.eraser.put(change.getKey().bytes());
      }
      add(tables.keys, 0, change.getKey().bytes(), value);
    }
    for (Batch batch : batches) {
      for (Batch.RecordChange change : batch.records()) {
        add(tables.records, recordsFamily, change.name(), change.content());
      }
    }
    return nativeBatch();
  }

  private void add(ColumnFamilyHandle family, int familyId, byte[] key, byte @Nullable [] value)
      throws RocksDBException {
    int bytes = MAX_FRAMING_BYTES + key.length + (value == null ? 0 : value.length);
    if (overflow == null && bytes <= buffer.remaining()) {
      append(familyId, key, value);
    } else if (value == null) {
      nativeBatch().delete(family, key);
    } else {
      nativeBatch().put(family, key, value);
    }
  }

  private void append(int familyId, byte[] key, byte @Nullable [] value) {
    count++;
    if (familyId == 0) {
      buffer.put(value == null ? DELETE : PUT);
    } else {
      buffer.put(value == null ? DELETE_IN_FAMILY : PUT_IN_FAMILY);
      putVarint(familyId);
    }
    putVarint(key.length);
    buffer.put(key);
    if (value != null) {
      putVarint(value.length);
      buffer.put(value);
    }
  }

  private void putVarint(int number) {
    int rest = number;
    for (; rest >= 0x80; rest >>>= 7) {
      buffer.put((byte) (rest | 0x80));
    }
    buffer.put((byte) rest);
  }

  private WriteBatch nativeBatch() {
    if (overflow == null) {
      buffer.putInt(Long.BYTES, count);
      overflow = new WriteBatch(Arrays.copyOf(buffer.array(), buffer.position()));
    }
    return overflow;
  }
}
