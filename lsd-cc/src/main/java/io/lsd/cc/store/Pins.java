package io.lsd.cc.store;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the latest values of some keys in memory, so that a request can use them without touching
 * the disk however long it waits. The values move on as other transactions commit.
 */
public final class Pins {
  /** How far {@link #load} got. */
  public enum Progress {
    /** The first {@link #loaded} values are there: all, or enough to exceed the size asked for. */
    DONE,
    /** The disk was asked. Call again from the callback. */
    LOADING,
    /** There is no memory for more values now. */
    BUSY
  }

  private static final int LOAD_BYTES = 1 << 20;

  /** For more keys than this, handing them to another thread pays. */
  private static final int PEEKED_KEYS = 64;

  private final Store store;
  private final Log log;
  private final Cell[] cells;
  private int loaded;
  private long loadedBytes;
  private boolean released;

  Pins(Store store, Log log, List<EncodedKey> keys) {
    this.store = store;
    this.log = log;
    this.cells = new Cell[keys.size()];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = store.pin(keys.get(i));
      cells[i].worthCaching = true;
    }
  }

  /**
   * Loads the values in order, but none after those that exceed the size.
   *
   * @param isAlone whether the request may go on although the memory is full
   */
  public Progress load(long maxBytes, BooleanSupplier isAlone, Runnable again) {
    loadedBytes = 0;
    for (loaded = 0; loaded < cells.length && loadedBytes <= maxBytes; loaded++) {
      Versioned current =
          cells[loaded].current == null ? peek(cells[loaded]) : cells[loaded].current;
      if (current == null) {
        return fetchMissing(isAlone, again);
      }
      loadedBytes += current.value().size();
    }
    return Progress.DONE;
  }

  private @Nullable Versioned peek(Cell cell) {
    if (cells.length > PEEKED_KEYS || !store.memory.admitsWork()) {
      return null;
    }
    Versioned found = store.storage.current().peek(cell.key);
    if (found != null) {
      store.set(cell, found);
    }
    return found;
  }

  private Progress fetchMissing(BooleanSupplier isAlone, Runnable again) {
    if (!store.memory.admitsWork() && !isAlone.getAsBoolean()) {
      return Progress.BUSY;
    }
    List<Cell> missing = new ArrayList<>();
    List<EncodedKey> keys = new ArrayList<>();
    for (Cell cell : cells) {
      if (cell.current == null) {
        missing.add(cell);
        keys.add(cell.key);
      }
    }
    store.storage.current().read(keys, LOAD_BYTES, values -> fill(missing, values, isAlone, again));
    return Progress.LOADING;
  }

  private void fill(
      List<Cell> missing, List<Versioned> values, BooleanSupplier isAlone, Runnable again) {
    if (released) {
      return;
    }
    boolean alone = !store.memory.admitsWork() && isAlone.getAsBoolean();
    for (int i = 0; i < values.size() && (alone || store.memory.admitsWork()); i++) {
      // A write that came meanwhile is newer than what the disk gave.
      if (missing.get(i).current == null) {
        store.set(missing.get(i), values.get(i));
      }
    }
    again.run();
  }

  public int loaded() {
    return loaded;
  }

  public long loadedBytes() {
    return loadedBytes;
  }

  /** What the pinned values count for in {@link io.lsd.cc.Memory}. */
  public long weightBytes() {
    return Arrays.stream(cells).distinct().mapToLong(Cell::weightBytes).sum();
  }

  public Versioned get(int index) {
    return requireNonNull(cells[index].current);
  }

  /** The values from an index to the last one loaded. */
  public List<EncodedValue> values(int from) {
    return from == loaded ? List.of() : values(from, loaded);
  }

  /** The values from one index up to but without another. */
  public List<EncodedValue> values(int from, int to) {
    List<EncodedValue> values = new ArrayList<>(to - from);
    for (int i = from; i < to; i++) {
      values.add(get(i).value());
    }
    return values;
  }

  /** Runs the action once the values as they are now are synced. */
  public void afterSync(Runnable action) {
    for (Cell cell : cells) {
      if (cell.unsynced != null || store.hasUnsyncedRanges()) {
        log.afterWrites(action);
        return;
      }
    }
    action.run();
  }

  /** The same for a final answer: see {@link Log#afterSync(Runnable)}. */
  public void afterConfirmed(Runnable action) {
    if (store.storage.isReplicated()) {
      log.afterSync(action);
    } else {
      afterSync(action);
    }
  }

  public void release() {
    if (!released) {
      released = true;
      for (Cell cell : cells) {
        store.unpin(cell);
      }
    }
  }
}
