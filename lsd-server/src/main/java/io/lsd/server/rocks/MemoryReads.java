package io.lsd.server.rocks;

import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.ReadTier;
import org.rocksdb.RocksDBException;

/**
 * Reads what RocksDB has in its memtables and its block cache, which never waits for the disk and
 * costs less than asking a reader thread. Owner thread only.
 */
final class MemoryReads implements AutoCloseable {
  /** A miss costs as much as this many hits save, so while they are frequent it seldom tries. */
  private static final int MISS_COST = 4;

  private static final int MOST_CREDIT = 64;

  private final Tables tables;
  private final ReadOptions options = new ReadOptions().setReadTier(ReadTier.BLOCK_CACHE_TIER);
  private int credit = MOST_CREDIT;

  MemoryReads(Tables tables) {
    this.tables = tables;
  }

  /** The latest synced value, or null if a reader thread has to find it. */
  @Nullable Versioned get(EncodedKey key) {
    credit = Math.min(MOST_CREDIT, credit + 1);
    if (credit <= 0) {
      return null;
    }
    try {
      return StoredValue.decode(tables.rocks.get(tables.keys, options, key.bytes()));
    } catch (RocksDBException | RuntimeException incompleteOrFailed) {
      // A real failure happens again on the reader thread, which reports it.
      credit = credit > MISS_COST ? credit - MISS_COST : -MOST_CREDIT;
      return null;
    }
  }

  @Override
  public void close() {
    options.close();
  }
}
