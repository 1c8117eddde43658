package io.lsd.server.rocks;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.Filter;
import org.rocksdb.IndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.WALRecoveryMode;

/** RocksDB's options. Whatever takes memory or disk beside the data itself has a bound here. */
final class Tuning {
  private static final long MIB = 1 << 20;

  /** The size at which a log is retired, which also bounds the memtables and recovery. */
  static final long LOG_BYTES = 32 * MIB;

  /** So many deletes in a row make a scan leave a range delete; see {@link ScanMeter}. */
  private static final int DELETES_PER_RANGE = 200;

  /** After each range delete, the next read sorts all those of the memtable anew. */
  private static final int RANGES_PER_MEMTABLE = 2000;

  /** For all partitions of the process, and for as long as it runs. */
  private static final Cache BLOCK_CACHE = new LRUCache(256 * MIB, 4, false, 0.5);

  private static final Filter BLOOM_FILTER = new BloomFilter(10);

  private Tuning() {}

  static DBOptions database() {
    return new DBOptions()
        // Overwriting an old log changes no file metadata, so its sync skips the journal.
        .setRecycleLogFileNum(2)
        // The stricter modes refuse a torn last record, and silently turn recycling off.
        .setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery)
        .setMaxTotalWalSize(LOG_BYTES)
        // Both families flush together, so that neither keeps an old log alive.
        .setAtomicFlush(true)
        .setAllowConcurrentMemtableWrite(false)
        // A large flush that is synced only at its end would stall the log's syncs.
        .setBytesPerSync(MIB)
        .setMaxBgErrorResumeCount(0)
        .setMaxOpenFiles(1024)
        .setMaxManifestFileSize(16 * MIB)
        .setMaxLogFileSize(MIB)
        .setKeepLogFileNum(4)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0);
  }

  static ColumnFamilyOptions keys() {
    // In small pieces, the index and the filter of a large file do not thrash the cache.
    BlockBasedTableConfig table =
        table()
            .setFilterPolicy(BLOOM_FILTER)
            .setIndexType(IndexType.kTwoLevelIndexSearch)
            .setPartitionFilters(true);
    return family()
        .setMinTombstonesForRangeConversion(DELETES_PER_RANGE)
        .setMemtableMaxRangeDeletions(RANGES_PER_MEMTABLE)
        .setTableFormatConfig(table)
        .setMemtablePrefixBloomSizeRatio(0.02)
        .setMemtableWholeKeyFiltering(true);
  }

  /** Records are read only at start-up, in order, so they need no filters. */
  static ColumnFamilyOptions records() {
    return family().setTableFormatConfig(table());
  }

  private static ColumnFamilyOptions family() {
    return new ColumnFamilyOptions()
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setWriteBufferSize(2 * LOG_BYTES)
        .setMaxWriteBufferNumber(2)
        .setMaxBytesForLevelBase(2 * LOG_BYTES)
        .setTargetFileSizeBase(LOG_BYTES);
  }

  private static BlockBasedTableConfig table() {
    return new BlockBasedTableConfig()
        .setBlockCache(BLOCK_CACHE)
        .setCacheIndexAndFilterBlocks(true)
        .setPinL0FilterAndIndexBlocksInCache(true);
  }
}
