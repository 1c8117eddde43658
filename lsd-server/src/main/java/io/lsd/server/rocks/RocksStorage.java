package io.lsd.server.rocks;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Storage;
import io.lsd.server.owner.Agenda;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/**
 * {@link Storage} in one RocksDB folder. A failure is thrown on the owner thread, out of {@link
 * Agenda#runDue}. Only the owner may close it, or another thread once the owner has ended.
 */
public final class RocksStorage implements Storage, AutoCloseable {
  private static final long MEASURE_EVERY_MILLIS = 1000;

  private final Agenda agenda;
  private final Tables tables;
  private final Callbacks callbacks;
  private final LogWriter log;
  private final Readers readers;
  private final Set<RocksView> views = new HashSet<>();
  private final RocksView current;
  private volatile long diskBytes;
  private volatile long estimatedKeys;
  private boolean closed;

  /** Makes an empty store in the folder. */
  public static void create(Path folder) {
    Tables.open(folder, true).close();
  }

  /** Opens the store that {@link #create} made, and replays its log. */
  public RocksStorage(Path folder, Agenda agenda) {
    this.agenda = agenda;
    tables = Tables.open(folder, false);
    callbacks = new Callbacks(folder, agenda);
    log = new LogWriter(tables, callbacks);
    readers = new Readers(tables, callbacks);
    current = new RocksView(tables, readers, views, null);
    measure();
    agenda.schedule(MEASURE_EVERY_MILLIS, this::measureAgain);
  }

  @Override
  public void write(Batch batch, Runnable whenSynced) {
    checkOpen();
    log.write(batch, whenSynced);
  }

  @Override
  public View current() {
    return current;
  }

  @Override
  public Snapshot pin() {
    checkOpen();
    return new RocksView(tables, readers, views, tables.rocks.getSnapshot());
  }

  @Override
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    checkOpen();
    try (RocksIterator cursor = tables.rocks.newIterator(tables.records)) {
      for (cursor.seekToFirst(); cursor.isValid(); cursor.next()) {
        action.accept(cursor.key(), cursor.value());
      }
      cursor.status();
    } catch (RocksDBException failure) {
      throw callbacks.failure("read from", failure);
    }
  }

  @Override
  public Map<String, Long> figures() {
    return Map.of(
        PartitionStatus.DISK_BYTES,
        diskBytes,
        PartitionStatus.ESTIMATED_KEYS,
        estimatedKeys,
        PartitionStatus.SYNCS,
        log.syncs(),
        PartitionStatus.SYNC_MICROS,
        log.syncMicros());
  }

  private void measureAgain() {
    if (!closed) {
      readers.submit(
          () -> {
            measure();
            return new Readers.Result(
                0, () -> agenda.schedule(MEASURE_EVERY_MILLIS, this::measureAgain));
          });
    }
  }

  /** Also notices a failed flush or compaction, after which writes might stall but not fail. */
  private void measure() {
    try {
      diskBytes = tables.diskBytes();
      estimatedKeys = tables.rocks.getLongProperty(tables.keys, "rocksdb.estimate-num-keys");
      if (tables.rocks.getLongProperty("rocksdb.background-errors") > 0) {
        throw new RocksDBException("a flush or compaction failed; the file LOG there says why");
      }
    } catch (RocksDBException failure) {
      callbacks.fail("write to", failure);
    }
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the storage in " + tables.folder + " is closed");
    }
  }

  /** Waits for the threads to leave RocksDB, then frees it. No callback runs afterwards. */
  @Override
  public void close() {
    if (!closed) {
      closed = true;
      callbacks.cut();
      // This also ends a write that is stalled behind a compaction.
      tables.rocks.cancelAllBackgroundWork(false);
      log.close();
      readers.close();
      List.copyOf(views).forEach(RocksView::free);
      tables.close();
    }
  }
}
