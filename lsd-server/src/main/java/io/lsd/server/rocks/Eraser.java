package io.lsd.server.rocks;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;

/**
 * Deletes ranges with few of RocksDB's range tombstones. After each new one, the next read sorts
 * all those of the memtable anew, and those that overlap cost time and memory by their square. So
 * it leaves out what is known to be empty, and deletes a few keys one by one.
 *
 * <p>The one thread that writes calls {@link #begin}, then {@link #erase} and {@link #put} while it
 * builds a batch, and then {@link #written}.
 */
public final class Eraser {
  /** Up to so many keys, deleting each costs about as much as a tombstone. */
  private static final int FEW_KEYS = 16;

  /** How many deleted or overwritten entries it steps over to find a key. */
  private static final int MOST_SKIPPED = 64;

  private final Tables tables;

  /** True both of the store and of the batch being written. Guarded by this. */
  private final EmptySpans empty = new EmptySpans();

  /** Whether it knows of any. Without range deletes, nothing here takes a lock. */
  private volatile boolean knows;

  private final List<Bounds> erased = new ArrayList<>();
  private final List<Bounds> tombstones = new ArrayList<>();
  private final List<byte[]> putSinceErased = new ArrayList<>();
  private boolean hasPuts;

  Eraser(Tables tables) {
    this.tables = tables;
  }

  /** Adds to the batch what deletes the range. It may read the disk. */
  public void erase(WriteBatch batch, Bounds range) throws RocksDBException {
    if (hasPuts) {
      // The store does not show the batch's own keys. Only a leader of release 0.2.0 sends this.
      addTombstone(batch, range);
      return;
    }
    List<Bounds> gaps;
    synchronized (this) {
      gaps = empty.gapsIn(range);
    }
    for (Bounds gap : gaps) {
      List<byte[]> keys = gap.isOneKey() ? List.of(gap.from()) : fewKeysIn(gap);
      if (keys == null) {
        addTombstone(batch, gap);
      } else {
        for (byte[] key : keys) {
          batch.delete(tables.keys, key);
        }
      }
    }
    erased.add(range);
  }

  private void addTombstone(WriteBatch batch, Bounds range) throws RocksDBException {
    batch.deleteRange(tables.keys, range.from(), range.to());
    tombstones.add(range);
  }

  /** Null if there are many, or it cannot tell quickly. Some may be under a tombstone already. */
  @SuppressWarnings("deprecation") // Heeding the tombstones would have them sorted.
  private @Nullable List<byte[]> fewKeysIn(Bounds range) {
    List<byte[]> keys = new ArrayList<>();
    try (Slice to = new Slice(range.to());
        ReadOptions options =
            new ReadOptions()
                .setIterateUpperBound(to)
                .setIgnoreRangeDeletions(true)
                .setMaxSkippableInternalKeys(MOST_SKIPPED);
        RocksIterator cursor = tables.rocks.newIterator(tables.keys, options)) {
      for (cursor.seek(range.from()); cursor.isValid(); cursor.next()) {
        if (keys.size() == FEW_KEYS) {
          return null;
        }
        keys.add(cursor.key());
      }
      cursor.status();
      return keys;
    } catch (RocksDBException skippedTooManyOrUnreadable) {
      return null;
    }
  }

  /** The batch gives this key a value. */
  public void put(byte[] key) {
    hasPuts = true;
    if (knows) {
      synchronized (this) {
        empty.written(key);
      }
    }
    if (!erased.isEmpty()) {
      putSinceErased.add(key);
    }
  }

  /** The batch is in the store. */
  public void written() {
    if (knows || !erased.isEmpty()) {
      synchronized (this) {
        erased.forEach(empty::deleted);
        putSinceErased.forEach(empty::written);
        knows = !empty.isEmpty();
      }
    }
    tables.deletedRanges.addAll(tombstones);
    begin();
  }

  /** Starts on a new batch. */
  public void begin() {
    erased.clear();
    tombstones.clear();
    putSinceErased.clear();
    hasPuts = false;
  }

  /**
   * Opens a cursor on the latest data that need not step over the deleted keys at either end of the
   * range. Any thread may call this.
   */
  BoundedCursor openNarrowed(ReadOptions options, Bounds range) {
    if (knows) {
      synchronized (this) {
        Bounds narrow = empty.narrow(range);
        if (!narrow.isSameAs(range)) {
          // Under the lock, or a key might be written there before the cursor takes its view.
          return new BoundedCursor(tables, options, narrow);
        }
      }
    }
    return new BoundedCursor(tables, options, range);
  }
}
