package io.lsd.cc.store;

import io.lsd.cc.Memory;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.data.SpanMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The latest value of each key: unsynced writes and a cache of recent reads, over the disk. */
public final class Store {
  private static final int MOST_DELETED_BYTES = 1 << 20;

  /** Forgetting the ranges goes through the cache, so a larger cache does it less often. */
  private static final int DELETED_BYTES_PER_CELL = 16;

  private static final int RANGE_BYTES = 200;

  private final Log log;
  private final CellTable cells;
  private final PinnedCells pinned = new PinnedCells();
  final Storage storage;
  final Memory memory;

  /**
   * For each recently deleted range, the number of that delete. A cached cell is checked against
   * these when it is next used, so a delete need not go through the cache.
   */
  private final SpanMap deleted = new SpanMap();

  private long rangeDeletes;
  private long syncedRangeDeletes;

  /** The cache is not gone through again before this delete is synced. */
  private long forgettableAt;

  public Store(Storage storage, Log log, Memory memory, long cacheCapacityBytes) {
    this.storage = storage;
    this.log = log;
    this.memory = memory;
    this.cells = new CellTable(cacheCapacityBytes);
  }

  /** Applies a write in memory and adds it to the open batch. */
  public void write(EncodedKey key, EncodedValue value, long version) {
    Versioned versioned = value.isAbsent() ? Versioned.ABSENT : new Versioned(value, version);
    Batch batch = log.open();
    Cell cell = pin(key);
    if (batch.equals(cell.unsynced)) {
      unpin(cell);
    } else {
      keepUntilSynced(cell, batch);
    }
    set(cell, versioned);
    pinned.add(cell);
    cell.worthCaching &= !value.isAbsent();
    batch.data().put(key, versioned);
    // The batch keeps this value alive even if the cell moves on.
    batch.weightBytes += value.size();
    memory.add(value.size());
  }

  /** Deletes the keys in these ranges, in memory and in the open batch. */
  public void delete(List<Span> ranges) {
    long number = ++rangeDeletes;
    Batch batch = log.open();
    if (batch.lastRangeDelete == 0) {
      // First, or a key that was written again would count as deleted once its cell had gone.
      batch.whenSynced.add(0, () -> rangesSynced(batch.lastRangeDelete));
    }
    batch.lastRangeDelete = number;
    for (Span range : ranges) {
      deleted.put(range, number);
      batch.ranges().add(range);
      long bytes = RANGE_BYTES + 2L * (range.from().length + range.to().length);
      batch.weightBytes += bytes;
      memory.add(bytes);
      for (Cell cell : pinned.removeIn(range)) {
        set(cell, Versioned.ABSENT);
        batch.data().remove(cell.key);
      }
    }
  }

  private void rangesSynced(long number) {
    syncedRangeDeletes = number;
    long mostBytes = MOST_DELETED_BYTES + (long) DELETED_BYTES_PER_CELL * cells.size();
    if (deleted.weightBytes() > mostBytes && number >= forgettableAt) {
      cells.clearIf(this::isOutdated);
      deleted.removeUpTo(number);
      forgettableAt = rangeDeletes;
    }
  }

  private boolean isOutdated(Cell cachedCell) {
    return cachedCell.rangeDeletes < rangeDeletes
        && deleted.get(cachedCell.key) > cachedCell.rangeDeletes;
  }

  /** Whether the disk still has keys that a range delete has removed here. */
  boolean hasUnsyncedRanges() {
    return syncedRangeDeletes < rangeDeletes;
  }

  /** The key's latest value if that is in memory, or else null. */
  public @Nullable Versioned peek(EncodedKey key) {
    Cell cell = pin(key);
    unpin(cell);
    return cell.current;
  }

  /** Keeps the pin until the batch is synced. */
  private void keepUntilSynced(Cell cell, Batch batch) {
    cell.unsynced = batch;
    batch.whenSynced.add(
        () -> {
          if (batch.equals(cell.unsynced)) {
            cell.unsynced = null;
          }
          unpin(cell);
        });
  }

  Cell pin(EncodedKey key) {
    Cell cell = cells.pin(key);
    if (cell.pins == 1) {
      pinned.add(cell);
      // Until the delete is synced, the disk would bring the key back.
      if (cell.current == null
          ? hasUnsyncedRanges() && deleted.get(key) > syncedRangeDeletes
          : isOutdated(cell)) {
        cell.current = Versioned.ABSENT;
      }
      memory.add(cell.weightBytes());
    }
    return cell;
  }

  /** Changes a pinned cell. */
  void set(Cell cell, Versioned value) {
    memory.add(-cell.weightBytes());
    cell.current = value;
    memory.add(cell.weightBytes());
  }

  void unpin(Cell cell) {
    if (--cell.pins == 0) {
      memory.add(-cell.weightBytes());
      cell.rangeDeletes = rangeDeletes;
      pinned.remove(cell);
      cells.release(cell);
    }
  }

  /** Starts following the latest values of these keys. */
  public Pins follow(List<EncodedKey> keys) {
    return new Pins(this, log, keys);
  }
}
