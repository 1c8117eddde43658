package io.lsd.cc.store;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The disk. Only the thread that owns the partition calls it, no call but {@link #forEachRecord}
 * blocks, and each callback runs later on that same thread.
 *
 * <p>After any failure an implementation must stop the partition and run no further callback: what
 * is in memory may then be ahead of the disk, and only a restart can tell.
 */
public interface Storage {
  /** Synced data. A batch becomes visible whole, and not before its sync. */
  interface View {
    /** The key's value if that can be had at once, without the disk. Otherwise null. */
    default @Nullable Versioned peek(EncodedKey key) {
      return null;
    }

    /** Reads keys in order, and stops early once the values read exceed the size. */
    void read(List<EncodedKey> keys, int maxBytes, Consumer<List<Versioned>> then);

    /**
     * Reads up to {@code limit} entries (at least 1), and stops early once they exceed the size,
     * counting each as its key, its value and {@link #ROW_OVERHEAD_BYTES}.
     */
    void scan(Span span, int limit, int maxBytes, Consumer<Page> then);
  }

  /** The data as it was at one instant. */
  interface Snapshot extends View {
    /** Frees it once the reads in progress have finished. */
    void release();
  }

  /** About what a row costs on the heap beyond its bytes. */
  int ROW_OVERHEAD_BYTES = 64;

  /**
   * Writes and syncs the batch. Batches become durable in the order given, several may share one
   * sync, and their callbacks run in that order.
   */
  void write(Batch batch, Runnable whenSynced);

  /**
   * Whether a successor may have taken over without this partition knowing. If so, a batch may be
   * empty, and its callback also tells that there was no successor when it was given.
   */
  default boolean isReplicated() {
    return false;
  }

  /**
   * Why commits that add data must be refused for now, as a sentence for the client, or null. What
   * room is left is kept for deletes, decisions and the store's own upkeep.
   */
  default @Nullable String shortage() {
    return null;
  }

  /** Whether it may be given records that release 0.2.0 cannot read. Once true, it stays so. */
  default boolean hasCurrentFormat() {
    return true;
  }

  /** The latest synced data. */
  View current();

  /** The data synced by now. */
  Snapshot pin();

  /** Gives the name and content of each of the partition's own records, at start-up. */
  void forEachRecord(BiConsumer<byte[], byte[]> action);

  /** What the disk adds to the partition's status, by name. Levels may be a moment old. */
  default Map<String, Long> figures() {
    return Map.of();
  }
}
