package io.lsd.server.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Env;
import org.rocksdb.FlushOptions;
import org.rocksdb.Priority;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** An open RocksDB with its two column families. Any use after {@link #close} crashes the JVM. */
public final class Tables implements AutoCloseable {
  private static final AtomicInteger WRITABLE_STORES = new AtomicInteger();

  public final Path folder;
  public final RocksDB rocks;

  /** See {@link Tuning#logBytes}. */
  public final long logBytes;

  /** The users' keys. A value is its version in eight bytes, then its encoding. */
  public final ColumnFamilyHandle keys;

  /** The partition's own records. */
  public final ColumnFamilyHandle records;

  /** The range tombstones that were written since the {@link Sweeper} last looked. */
  final Queue<Bounds> deletedRanges = new ConcurrentLinkedQueue<>();

  /** Every write of a user's key must tell it. */
  public final Eraser eraser = new Eraser(this);

  private final DBOptions options;
  private final ColumnFamilyOptions keyOptions;
  private final ColumnFamilyOptions recordOptions;
  private final boolean readOnly;

  public static Tables open(Path folder, boolean create) {
    try {
      return open(
          folder,
          options -> options.setCreateIfMissing(create).setCreateMissingColumnFamilies(create),
          family -> {});
    } catch (RocksDBException failure) {
      throw Failures.of("open", folder, failure);
    }
  }

  /** Opens a folder with changes to the usual options. */
  public static Tables open(
      Path folder, Consumer<DBOptions> database, Consumer<ColumnFamilyOptions> family)
      throws RocksDBException {
    NativeLibrary.load();
    return new Tables(folder, false, database, family);
  }

  /** Opens a folder without changing any file in it. */
  public static Tables openReadOnly(
      Path folder, Consumer<DBOptions> database, Consumer<ColumnFamilyOptions> family)
      throws RocksDBException {
    NativeLibrary.load();
    return new Tables(folder, true, database, family);
  }

  private Tables(
      Path folder,
      boolean readOnly,
      Consumer<DBOptions> database,
      Consumer<ColumnFamilyOptions> family)
      throws RocksDBException {
    this.folder = folder;
    this.readOnly = readOnly;
    NativeLibrary.checkPath(folder);
    logBytes = Tuning.logBytes(folder);
    options = Tuning.database(logBytes, WRITABLE_STORES.get() + 1);
    keyOptions = Tuning.keys(logBytes);
    recordOptions = Tuning.records(logBytes);
    database.accept(options);
    family.accept(keyOptions);
    family.accept(recordOptions);
    List<ColumnFamilyDescriptor> families =
        List.of(
            new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, keyOptions),
            new ColumnFamilyDescriptor("records".getBytes(UTF_8), recordOptions));
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    try {
      rocks =
          readOnly
              ? RocksDB.openReadOnly(options, folder.toString(), families, handles)
              : RocksDB.open(options, folder.toString(), families, handles);
    } catch (RocksDBException failure) {
      closeOptions();
      throw failure;
    }
    keys = handles.get(0);
    records = handles.get(1);
    if (!readOnly) {
      // The threads are the process's. A store runs one flush and one compaction at a time.
      int stores = WRITABLE_STORES.incrementAndGet();
      Env.getDefault().incBackgroundThreadsIfNeeded(stores, Priority.HIGH);
      Env.getDefault().incBackgroundThreadsIfNeeded(stores, Priority.LOW);
    }
  }

  /**
   * Turns the memtables into table files: both at once, or a crash would find them apart.
   *
   * @param wait false for a mere wish, which is dropped while RocksDB has stopped writes
   */
  void flush(boolean wait) throws RocksDBException {
    try (FlushOptions how = new FlushOptions().setWaitForFlush(wait).setAllowWriteStall(!wait)) {
      rocks.flush(how, List.of(keys, records));
    } catch (RocksDBException failure) {
      Status status = failure.getStatus();
      if (wait || status == null || status.getCode() != Status.Code.TryAgain) {
        throw failure;
      }
    }
  }

  /** How many deletes of users' keys the memtable holds. */
  long unflushedDeletes() throws RocksDBException {
    return rocks.getLongProperty(keys, "rocksdb.num-deletes-active-mem-table");
  }

  /** Throws why a flush or compaction has failed, after which writes might stall but not fail. */
  public void checkBackgroundWork() throws RocksDBException {
    if (rocks.getLongProperty("rocksdb.background-errors") > 0) {
      // Only a write is told the cause.
      try (WriteOptions atOnce = new WriteOptions().setNoSlowdown(true);
          WriteBatch nothing = new WriteBatch()) {
        rocks.write(atOnce, nothing);
      }
      throw new RocksDBException("a flush or compaction failed; the file LOG there says why");
    }
  }

  /** The size of the files, of which a compaction may delete some meanwhile. */
  public long diskBytes() {
    File[] files = folder.toFile().listFiles();
    return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
  }

  @Override
  public void close() {
    keys.close();
    records.close();
    rocks.close();
    if (!readOnly) {
      WRITABLE_STORES.decrementAndGet();
    }
    closeOptions();
  }

  private void closeOptions() {
    options.close();
    keyOptions.close();
    recordOptions.close();
  }
}
