package io.lsd.server.rocks.storage;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Storage;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.rocks.Callbacks;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.DiskSpace;
import io.lsd.server.rocks.Failures;
import io.lsd.server.rocks.Readers;
import io.lsd.server.rocks.Reads;
import io.lsd.server.rocks.Scrubber;
import io.lsd.server.rocks.Sweeper;
import io.lsd.server.rocks.Tables;
import io.lsd.server.rocks.damage.MarkWriter;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.Snapshot;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@link Storage} in one RocksDB folder. A failure is thrown on the owner thread, out of {@link
 * EventLoop#runDue}. Only the owner may close it, or another thread once the owner has ended.
 */
public final class RocksStorage implements Storage, AutoCloseable {
  private static final long MEASURE_EVERY_MILLIS = 1000;

  private static final int ROUNDS_PER_PROBE = 3;
  private static final Logger LOG = LoggerFactory.getLogger(RocksStorage.class);

  private final EventLoop eventLoop;
  private final Tables tables;
  private final Callbacks callbacks;
  final MarkWriter mark;
  private final LogWriter log;
  private final Stopwatch marking = new Stopwatch();
  private final Reads reads;
  private final Sweeper sweeper;
  private final Scrubber scrubber;
  private final DiskSpace space;

  private volatile long diskBytes;
  private volatile long estimatedKeys;
  private volatile boolean probes;
  private long rounds;
  private long syncsAtLastRound;
  private boolean closed;

  /** Makes an empty store in the folder. */
  public static void create(Path folder) {
    Tables.open(folder, true).close();
  }

  /**
   * Opens the store that {@link #create} made, and replays its log. {@link
   * io.lsd.server.rocks.damage.FolderCheck} comes first.
   */
  public RocksStorage(Path folder, EventLoop eventLoop) {
    this(folder, eventLoop, new DiskSpace(folder));
  }

  /** The same for one of several stores on a disk. */
  public RocksStorage(Path folder, EventLoop eventLoop, DiskSpace space) {
    this.space = space;
    this.eventLoop = eventLoop;
    tables = Tables.open(folder, false);
    reads = new Reads(tables, eventLoop);
    callbacks = reads.callbacks;
    try {
      mark = new MarkWriter(tables);
    } catch (IOException | RocksDBException | RuntimeException failure) {
      reads.close();
      tables.close();
      throw Failures.of("write to", folder, failure);
    }
    log = new LogWriter(tables, mark, space, callbacks, eventLoop);
    sweeper = new Sweeper(tables, callbacks);
    sweeper.watch(space);
    scrubber = new Scrubber(tables, damage -> LOG.error("{}", damage.getMessage()));

    measure();
    eventLoop.schedule(MEASURE_EVERY_MILLIS, this::measureAgain);
  }

  /** From now on it syncs every few seconds even when idle, so that a disk that hangs shows. */
  public void probeWhenIdle() {
    probes = true;
  }

  @Override
  public void write(Batch batch, Runnable whenSynced) {
    checkOpen();
    log.write(batch, whenSynced);
  }

  @Override
  public @Nullable String shortage() {
    return space.shortage();
  }

  @Override
  public View current() {
    return reads.current();
  }

  @Override
  public Snapshot pin() {
    checkOpen();
    return reads.pin();
  }

  @Override
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    checkOpen();
    reads.forEachRecord(action);
  }

  @Override
  public Map<String, Long> figures() {
    Map<String, Long> figures = new HashMap<>(space.figures());
    figures.putAll(scrubber.figures());
    figures.putAll(
        Map.of(
            PartitionStatus.DISK_BYTES,
            diskBytes,
            PartitionStatus.ESTIMATED_KEYS,
            estimatedKeys,
            PartitionStatus.SYNCS,
            log.syncs(),
            PartitionStatus.SYNC_MICROS,
            log.syncMicros(),
            PartitionStatus.SYNC_WAIT_MILLIS,
            Math.max(log.waitMillis(), marking.millis())));
    return figures;
  }

  private void measureAgain() {
    if (!closed) {
      reads.readers.submit(
          () -> {
            syncMark();
            measure();
            return new Readers.Result(
                0, () -> eventLoop.schedule(MEASURE_EVERY_MILLIS, this::measureAgain));
          });
    }
  }

  private void syncMark() {
    long syncs = log.syncs();
    boolean probe = ++rounds % ROUNDS_PER_PROBE == 0 && probes && syncs == syncsAtLastRound;
    syncsAtLastRound = syncs;
    marking.start();
    try {
      mark.sync(probe);
      if (probe) {
        tables.rocks.syncWal();
      }
    } catch (IOException | RocksDBException | DamagedDataException failure) {
      callbacks.fail("write to", failure);
    } finally {
      marking.stop();
    }
  }

  private void measure() {
    try {
      space.measure();
      diskBytes = tables.diskBytes();
      estimatedKeys = tables.rocks.getLongProperty(tables.keys, "rocksdb.estimate-num-keys");
      tables.checkBackgroundWork();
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
      reads.close();
      sweeper.close();
      scrubber.close();
      try (tables) {
        mark.close();
      } catch (IOException | RocksDBException | DamagedDataException failure) {
        LOG.warn("Cannot sync the mark of {}: {}", tables.folder, failure.getMessage());
      }
    }
  }
}
