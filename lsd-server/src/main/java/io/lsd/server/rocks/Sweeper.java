package io.lsd.server.rocks;

import io.lsd.server.owner.PartitionThreads;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.LevelMetaData;
import org.rocksdb.Range;
import org.rocksdb.RocksDBException;
import org.rocksdb.SizeApproximationFlag;
import org.rocksdb.Slice;
import org.rocksdb.SstFileMetaData;
import org.rocksdb.TableProperties;

/**
 * The thread that gives back the space of deleted keys. RocksDB does that only as further writes
 * push the deletes down to the values, which under light traffic takes days.
 */
public final class Sweeper implements AutoCloseable {
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long WORTHWHILE_BYTES = 4 << 20;

  /**
   * With this many changes RocksDB's own compactions do most of the job, so it sweeps less often.
   */
  private static final long BUSY_CHANGES_PER_SECOND = 20_000;

  private static final int SKIPS_WHILE_BUSY = 6;

  /** It rewrites at most this many bytes for each that it expects to free. */
  private static final int COST_RATIO = 8;

  private final Tables tables;
  private final Callbacks callbacks;
  private final Thread thread;
  private volatile @Nullable DiskSpace space;
  private volatile boolean closed;

  public Sweeper(Tables tables, Callbacks callbacks) {
    this.tables = tables;
    this.callbacks = callbacks;
    this.thread = PartitionThreads.daemon("lsd-sweep-" + tables.folder.getFileName(), this::run);
    thread.start();
  }

  /** While that disk is low, it frees what it can, whatever that costs. */
  public void watch(DiskSpace disk) {
    space = disk;
  }

  /** With next to no room, a compaction that frees little would only fill the disk. */
  private boolean isPressed() {
    DiskSpace disk = space;
    return disk != null && disk.isLow() && disk.hasRoomToCompact();
  }

  private void run() {
    try {
      long pauseNanos = PAUSE_NANOS;
      int skipped = 0;
      for (long before = changes(); pause(pauseNanos); before = changes()) {
        long startNanos = System.nanoTime();
        long rate = (changes() - before) / TimeUnit.NANOSECONDS.toSeconds(pauseNanos);
        if (isPressed()) {
          sweepAll(tables);
        } else if (rate >= BUSY_CHANGES_PER_SECOND && skipped++ < SKIPS_WHILE_BUSY) {
          sweepRanges(tables);
        } else {
          skipped = 0;
          sweep(tables);
        }
        // The estimates can be wrong, so it works for a third of the time at most.
        pauseNanos = Math.max(PAUSE_NANOS, 2 * (System.nanoTime() - startNanos));
      }
    } catch (RocksDBException | RuntimeException | Error failure) {
      callbacks.fail("compact", failure);
    }
  }

  private long changes() {
    return tables.rocks.getLatestSequenceNumber();
  }

  private boolean pause(long nanos) {
    long endNanos = System.nanoTime() + nanos;
    while (!closed && endNanos - System.nanoTime() > 0) {
      LockSupport.parkNanos(this, endNanos - System.nanoTime());
    }
    return !closed;
  }

  /** Compacts wherever there is a delete, and waits for that. */
  private static void sweepAll(Tables tables) throws RocksDBException {
    boolean hasRanges = !tables.deletedRanges.isEmpty();
    tables.deletedRanges.clear();
    if (hasRanges || tables.unflushedDeletes() > 0) {
      tables.flush(true);
    }
    List<Table> done = new ArrayList<>();
    for (Table file : files(tables)) {
      if (file.deletes > 0 && done.stream().noneMatch(file::isWithin)) {
        compact(tables, file.meta.smallestKey(), file.meta.largestKey());
        done.add(file);
      }
    }
  }

  /** Compacts where deletes are likely to free enough, and waits for that. */
  static void sweep(Tables tables) throws RocksDBException {
    sweepRanges(tables);
    List<Table> files = files(tables);
    if (freed(tables.unflushedDeletes(), files) >= WORTHWHILE_BYTES) {
      tables.flush(true);
      files = files(tables);
    }
    Set<Table> rewritten = new HashSet<>();
    for (int i = 0; i < files.size(); i++) {
      Table file = files.get(i);
      if (file.deletes > 0 && !rewritten.contains(file)) {
        List<Table> older =
            files.subList(i + 1, files.size()).stream().filter(file::overlaps).toList();
        // Deletes that are spread over several files pay together.
        long freed = freed(file.deletes + older.stream().mapToLong(Table::deletes).sum(), older);
        long cost = older.stream().mapToLong(Table::bytes).sum();
        if (freed >= WORTHWHILE_BYTES && freed * COST_RATIO >= cost) {
          compact(tables, file.meta.smallestKey(), file.meta.largestKey());
          rewritten.addAll(older);
        }
      }
    }
  }

  /** RocksDB itself sees to small ranges, and to those that were deleted before a restart. */
  private static void sweepRanges(Tables tables) throws RocksDBException {
    for (int left = tables.deletedRanges.size(); left > 0; left--) {
      Bounds range = tables.deletedRanges.remove();
      try (Slice from = new Slice(range.from());
          Slice to = new Slice(range.to())) {
        long bytes =
            tables
                .rocks
                .getApproximateSizes(
                    tables.keys, List.of(new Range(from, to)), SizeApproximationFlag.INCLUDE_FILES)[
                0];
        if (bytes >= WORTHWHILE_BYTES) {
          tables.flush(true);
          compact(tables, range.from(), range.to());
        }
      }
    }
  }

  private static void compact(Tables tables, byte[] from, byte[] to) throws RocksDBException {
    try (CompactRangeOptions options =
        new CompactRangeOptions().setExclusiveManualCompaction(false)) {
      tables.rocks.compactRange(tables.keys, from, to, options);
    }
  }

  /** About what so many deletes free if they hit the files with the largest values. */
  private static long freed(long deletes, List<Table> files) {
    long left = deletes;
    double bytes = 0;
    for (Table file :
        files.stream().sorted(Comparator.comparingDouble(Table::valueBytes).reversed()).toList()) {
      long hits = Math.min(left, file.values);
      bytes += hits * file.valueBytes();
      left -= hits;
    }
    return (long) bytes;
  }

  /** The table files of the users' keys, newest first. */
  private static List<Table> files(Tables tables) throws RocksDBException {
    Map<String, TableProperties> unloaded = null;
    List<Table> files = new ArrayList<>();
    for (LevelMetaData level : tables.rocks.getColumnFamilyMetaData(tables.keys).levels()) {
      for (SstFileMetaData file : level.files()) {
        long entries = file.numEntries();
        long deletes = file.numDeletions();
        // RocksDB loads the counts of only a few files at a time.
        if (entries == 0) {
          unloaded =
              unloaded == null ? tables.rocks.getPropertiesOfAllTables(tables.keys) : unloaded;
          TableProperties counts = unloaded.get(file.path() + file.fileName());
          entries = counts == null ? 0 : counts.getNumEntries();
          deletes = counts == null ? 0 : counts.getNumDeletions();
        }
        files.add(new Table(file, file.size(), entries - deletes, deletes));
      }
    }
    return files;
  }

  private record Table(SstFileMetaData meta, long bytes, long values, long deletes) {
    double valueBytes() {
      return values == 0 ? 0 : (double) bytes / (values + deletes);
    }

    boolean isWithin(Table other) {
      return Arrays.compareUnsigned(other.meta.smallestKey(), meta.smallestKey()) <= 0
          && Arrays.compareUnsigned(meta.largestKey(), other.meta.largestKey()) <= 0;
    }

    boolean overlaps(Table other) {
      return Arrays.compareUnsigned(meta.smallestKey(), other.meta.largestKey()) <= 0
          && Arrays.compareUnsigned(other.meta.smallestKey(), meta.largestKey()) <= 0;
    }
  }

  /** The caller has cut the callbacks and cancelled RocksDB's work, which ends a compaction. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    PartitionThreads.join(thread);
  }
}
