package io.lsd.server.rocks;

import org.rocksdb.PerfContext;
import org.rocksdb.PerfLevel;
import org.rocksdb.RocksDBException;

/**
 * Keeps scans quick where many keys were deleted, as at the head of a queue. A scan that meets many
 * deletes in a row leaves a range delete in the memtable, by which later scans jump over them in
 * the table files. In the memtable itself they cannot jump, so this has it flushed once that costs.
 * RocksDB's own trigger does not count what a range delete hides. For one scan, on one thread.
 */
final class ScanMeter {
  /** How many dead entries of the memtable a scan may step over. */
  static final int MAX_WASTED_STEPS = 2000;

  /** RocksDB steps over a few old versions of a key before it seeks. */
  private static final int STEPS_PER_ROW = 10;

  private final Tables tables;
  private final PerfContext counts;
  private final long stepsBefore;

  ScanMeter(Tables tables) {
    this.tables = tables;
    tables.rocks.setPerfLevel(PerfLevel.ENABLE_COUNT);
    counts = tables.rocks.getPerfContext();
    stepsBefore = steps();
  }

  private long steps() {
    return counts.getNextOnMemtableCount() + counts.getPrevOnMemtableCount();
  }

  void finish(int rows) throws RocksDBException {
    long wasted = steps() - stepsBefore - (long) STEPS_PER_ROW * rows;
    tables.rocks.setPerfLevel(PerfLevel.DISABLE);
    // While a flush is under way, the steps may have been in the memtable that it writes.
    if (wasted > MAX_WASTED_STEPS
        && tables.unflushedDeletes() > MAX_WASTED_STEPS / 4
        && tables.rocks.getLongProperty(tables.keys, "rocksdb.num-immutable-mem-table") == 0) {
      tables.flush(false);
    }
  }
}
