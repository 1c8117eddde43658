package io.lsd.cc.store;

import io.lsd.internal.data.EncodedKey;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The cells in memory: the pinned ones, and a cache of others. The cache gives a cell that was used
 * a second chance. Keeping them in the order of use would change pointers between old objects at
 * each read, which costs the garbage collector more than the read.
 */
final class CellTable {
  private final long capacityBytes;
  private final Map<EncodedKey, Cell> all = new HashMap<>();

  /** Every cell that is not pinned, and some that are. The first is the next to go. */
  private final Deque<Cell> queue = new ArrayDeque<>();

  /** Of the cells that are not pinned. */
  private long cachedBytes;

  CellTable(long capacityBytes) {
    this.capacityBytes = capacityBytes;
  }

  /** The key's cell, which may be new, with one more pin. */
  Cell pin(EncodedKey key) {
    Cell cell = all.computeIfAbsent(key, Cell::new);
    if (cell.pins++ == 0) {
      cachedBytes -= cell.queued ? cell.weightBytes() : 0;
      cell.used = cell.queued;
    }
    return cell;
  }

  /** For a cell that has lost its last pin. */
  void release(Cell cell) {
    if (!cell.queued && (cell.current == null || !cell.worthCaching)) {
      all.remove(cell.key);
      return;
    }
    if (!cell.queued) {
      cell.queued = true;
      queue.add(cell);
    }
    cachedBytes += cell.weightBytes();
    while (cachedBytes > capacityBytes) {
      evictOrSpare(queue.remove());
    }
  }

  private void evictOrSpare(Cell cell) {
    if (cell.pins > 0) {
      cell.queued = false;
    } else if (cell.used) {
      cell.used = false;
      queue.add(cell);
    } else {
      cachedBytes -= cell.weightBytes();
      all.remove(cell.key);
    }
  }

  int size() {
    return all.size();
  }

  /** Makes the cached cells that match absent. */
  void clearIf(Predicate<Cell> deleted) {
    for (Cell cell : queue) {
      if (cell.pins == 0 && deleted.test(cell)) {
        cachedBytes -= cell.weightBytes();
        cell.current = Versioned.ABSENT;
        cachedBytes += cell.weightBytes();
      }
    }
  }
}
