package io.lsd.server.rocks;

import static java.util.Objects.requireNonNull;

import io.lsd.server.socket.FileBudget;
import java.nio.file.Path;
import java.util.Properties;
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
public final class Tuning {
  private static final long MIB = 1 << 20;

  private static final long LARGEST_LOG_BYTES = 32 * MIB;
  private static final long SMALLEST_LOG_BYTES = MIB / 2;

  /** A compaction takes a dozen logs' worth of room, and must fit in the disk's reserve. */
  private static final int LOGS_PER_DISK = 256;

  private static final int FEWEST_STORES = 4;
  private static final int FEWEST_OPEN_FILES = 20;
  private static final int MOST_OPEN_FILES = 1024;

  /** So many deletes in a row make a scan leave a range delete; see {@link ScanMeter}. */
  private static final int DELETES_PER_RANGE = 200;

  /** After each range delete, the next read sorts all those of the memtable anew. */
  private static final int RANGES_PER_MEMTABLE = 500;

  /** For all partitions of the process, and for as long as it runs. */
  private static final Cache BLOCK_CACHE = new LRUCache(256 * MIB, 4, false, 0.5);

  private static final Filter BLOOM_FILTER = new BloomFilter(10);

  private Tuning() {}

  /**
   * The size at which the folder's log is retired. It also sets the sizes of the memtables and the
   * other files, and bounds recovery.
   */
  public static long logBytes(Path folder) {
    long share = DiskSpace.totalBytes(folder) / LOGS_PER_DISK;
    return Math.max(SMALLEST_LOG_BYTES, Math.min(LARGEST_LOG_BYTES, share));
  }

  static DBOptions database(long logBytes, int stores) {
    return new DBOptions()
        // Overwriting an old log changes no file metadata, so its sync skips the journal.
        .setRecycleLogFileNum(2)
        // The stricter modes refuse a torn last record, and silently turn recycling off.
        .setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery)
        .setMaxTotalWalSize(logBytes)
        // Both families flush together, so that neither keeps an old log alive.
        .setAtomicFlush(true)
        .setAllowConcurrentMemtableWrite(false)
        // A large flush that is synced only at its end would stall the log's syncs.
        .setBytesPerSync(MIB)
        .setMaxBgErrorResumeCount(0)
        .setMaxOpenFiles(openFiles(stores))
        .setMaxManifestFileSize(logBytes / 2)
        .setManifestPreallocationSize(logBytes / 8)
        .setMaxLogFileSize(Math.max(MIB / 8, logBytes / 32))
        .setKeepLogFileNum(4)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0);
  }

  /** A store's share of the files. Those that open first leave room for some more stores. */
  private static int openFiles(int stores) {
    int share = FileBudget.ofProcess().storeFiles() / Math.max(FEWEST_STORES, stores);
    return Math.max(FEWEST_OPEN_FILES, Math.min(MOST_OPEN_FILES, share));
  }

  static ColumnFamilyOptions keys(long logBytes) {
    // In small pieces, the index and the filter of a large file do not thrash the cache.
    BlockBasedTableConfig table =
        table()
            .setFilterPolicy(BLOOM_FILTER)
            .setIndexType(IndexType.kTwoLevelIndexSearch)
            .setPartitionFilters(true);
    return family(logBytes)
        .setMinTombstonesForRangeConversion(DELETES_PER_RANGE)
        .setMemtableMaxRangeDeletions(RANGES_PER_MEMTABLE)
        .setTableFormatConfig(table)
        .setMemtablePrefixBloomSizeRatio(0.02)
        .setMemtableWholeKeyFiltering(true);
  }

  /** Records are read only at start-up, in order, so they need no filters. */
  static ColumnFamilyOptions records(long logBytes) {
    return family(logBytes).setTableFormatConfig(table());
  }

  private static ColumnFamilyOptions family(long logBytes) {
    // Otherwise the blocks of deleted files stay until they have filled the cache. It has no
    // setter.
    // With a lower number it gives up on a file of which only some parts were read.
    Properties uncaching = new Properties();
    uncaching.setProperty("uncache_aggressiveness", "1000000");
    return requireNonNull(ColumnFamilyOptions.getColumnFamilyOptionsFromProps(uncaching))
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setWriteBufferSize(2 * logBytes)
        .setMaxWriteBufferNumber(2)
        .setMaxBytesForLevelBase(2 * logBytes)
        .setMaxCompactionBytes(8 * logBytes)
        .setTargetFileSizeBase(logBytes);
  }

  private static BlockBasedTableConfig table() {
    return new BlockBasedTableConfig()
        .setBlockCache(BLOCK_CACHE)
        .setCacheIndexAndFilterBlocks(true)
        .setPinL0FilterAndIndexBlocksInCache(true);
  }
}
