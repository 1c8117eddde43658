package io.lsd.cc.store;

import io.lsd.cc.Memory;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The latest value of each key: unsynced writes and a cache of recent reads, over the disk. */
public final class Store {
  private final Log log;
  private final long cacheCapacityBytes;
  final Storage storage;
  final Memory memory;
  private final Map<EncodedKey, Cell> pinned = new HashMap<>();

  /** The cells that nothing pins, least recently used first. */
  private final Map<EncodedKey, Cell> cached = new LinkedHashMap<>();

  private long cachedBytes;

  public Store(Storage storage, Log log, Memory memory, long cacheCapacityBytes) {
    this.storage = storage;
    this.log = log;
    this.memory = memory;
    this.cacheCapacityBytes = cacheCapacityBytes;
  }

  /** Applies a write in memory and adds it to the open batch. */
  public void write(EncodedKey key, EncodedValue value, long version) {
    Versioned versioned = value.isAbsent() ? Versioned.ABSENT : new Versioned(value, version);
    Batch batch = log.open();
    Cell cell = pinned.get(key);
    if (cell == null || !batch.equals(cell.unsynced)) {
      cell = pinUntilSynced(key, batch);
    }
    set(cell, versioned);
    batch.data().put(key, versioned);
    // The batch keeps this value alive even if the cell moves on.
    batch.weightBytes += value.size();
    memory.add(value.size());
  }

  private Cell pinUntilSynced(EncodedKey key, Batch batch) {
    Cell cell = pin(key);
    cell.unsynced = batch;
    batch.whenSynced.add(
        () -> {
          if (batch.equals(cell.unsynced)) {
            cell.unsynced = null;
          }
          unpin(cell);
        });
    return cell;
  }

  Cell pin(EncodedKey key) {
    Cell cell = pinned.get(key);
    if (cell == null) {
      cell = cached.remove(key);
      if (cell == null) {
        cell = new Cell(key);
      } else {
        cachedBytes -= cell.weightBytes();
      }
      pinned.put(key, cell);
      memory.add(cell.weightBytes());
    }
    cell.pins++;
    return cell;
  }

  /** Changes a pinned cell. */
  void set(Cell cell, Versioned value) {
    memory.add(-cell.weightBytes());
    cell.current = value;
    memory.add(cell.weightBytes());
  }

  void unpin(Cell cell) {
    if (--cell.pins > 0) {
      return;
    }
    pinned.remove(cell.key);
    memory.add(-cell.weightBytes());
    if (cell.current != null && cell.worthCaching) {
      cached.put(cell.key, cell);
      cachedBytes += cell.weightBytes();
      while (cachedBytes > cacheCapacityBytes) {
        Iterator<Cell> eldest = cached.values().iterator();
        cachedBytes -= eldest.next().weightBytes();
        eldest.remove();
      }
    }
  }

  /** Starts following the latest values of these keys. */
  public Pins follow(List<EncodedKey> keys) {
    return new Pins(this, log, keys);
  }
}
