package io.lsd.server.rocks;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Checkpoint;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * The RocksDB of a replica. It is written without RocksDB's log, because the Raft log is its log:
 * after a crash it is as it was at its last flush. One thread writes; the rest is thread-safe,
 * until {@link #close}.
 */
public final class ReplicaStore implements AutoCloseable {
  /** The first byte of the records that are the replica's own, and not the partition's. */
  public static final char OWN_RECORD = '#';

  /** Where the changes of a batch go. A null content deletes. */
  public interface Changes {
    /** The content is a key's value as it is stored. */
    void key(byte[] key, byte @Nullable [] content) throws IOException;

    void record(byte[] name, byte @Nullable [] content) throws IOException;

    /** Deletes the keys from one bound up to but without another. */
    void range(byte[] from, byte[] to) throws IOException;
  }

  /** What makes changes. */
  public interface Source {
    void emit(Changes changes) throws IOException;
  }

  private interface Action {
    void run() throws RocksDBException, IOException;
  }

  final Tables tables;
  private final WriteOptions unlogged;
  private final Callbacks sweepFailures;
  private final Sweeper sweeper;
  private final Scrubber scrubber;
  private volatile @Nullable Runnable failedSweep;

  /** Opens the store in the folder, or creates an empty one. */
  public ReplicaStore(Path folder, boolean create) {
    try {
      tables =
          Tables.open(
              folder,
              options ->
                  options
                      .setCreateIfMissing(create)
                      .setCreateMissingColumnFamilies(create)
                      .setRecycleLogFileNum(0),
              family -> {});
    } catch (RocksDBException failure) {
      throw Failures.of("open", folder, failure);
    }
    unlogged = new WriteOptions().setDisableWAL(true);
    sweepFailures = new Callbacks(folder, thrower -> failedSweep = thrower);
    sweeper = new Sweeper(tables, sweepFailures);
    scrubber = new Scrubber(tables, damage -> sweepFailures.fail("check", damage));
  }

  /** From now on it frees the space of deleted keys at any cost while that disk is low. */
  public void watch(DiskSpace space) {
    sweeper.watch(space);
  }

  /** The changes that the batches make together. */
  public static Source changesOf(List<Batch> batches) {
    return changes -> {
      MergedBatch merged = MergedBatch.of(batches);
      for (Span range : merged.ranges()) {
        changes.range(range.from(), range.to());
      }
      for (Map.Entry<EncodedKey, Versioned> change : merged.data().entrySet()) {
        changes.key(change.getKey().bytes(), StoredValue.encode(change.getValue()));
      }
      for (Batch batch : batches) {
        for (Batch.RecordChange change : batch.records()) {
          changes.record(change.name(), change.content());
        }
      }
    };
  }

  /** Makes the changes visible, all at once. */
  public void write(Source source) {
    attempt("write to", () -> write(tables, unlogged, source));
  }

  public static void write(Tables tables, WriteOptions options, Source source)
      throws IOException, RocksDBException {
    tables.eraser.begin();
    try (WriteBatch batch = new WriteBatch()) {
      source.emit(
          new Changes() {
            @Override
            public void key(byte[] key, byte @Nullable [] content) throws IOException {
              if (content != null) {
                tables.eraser.put(key);
              }
              add(batch, tables.keys, key, content);
            }

            @Override
            public void record(byte[] name, byte @Nullable [] content) throws IOException {
              add(batch, tables.records, name, content);
            }

            @Override
            public void range(byte[] from, byte[] to) throws IOException {
              try {
                tables.eraser.erase(batch, new Bounds(from, to));
              } catch (RocksDBException failure) {
                throw new IOException(failure.getMessage(), failure);
              }
            }
          });
      tables.rocks.write(options, batch);
      tables.eraser.written();
    }
  }

  private static void add(
      WriteBatch batch, ColumnFamilyHandle family, byte[] key, byte @Nullable [] content)
      throws IOException {
    try {
      if (content == null) {
        batch.delete(family, key);
      } else {
        batch.put(family, key, content);
      }
    } catch (RocksDBException failure) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  public byte @Nullable [] record(byte[] name) {
    try {
      return tables.rocks.get(tables.records, name);
    } catch (RocksDBException failure) {
      throw Failures.of("read from", tables.folder, failure);
    }
  }

  /** Returns once all that was written before is on the disk. */
  public void flush() {
    attempt("write to", () -> tables.flush(true));
  }

  /** Makes a new folder with the data as it is now, mostly out of links. */
  public void checkpoint(Path folder) {
    attempt(
        "write to",
        () -> {
          try (Checkpoint checkpoint = Checkpoint.create(tables.rocks)) {
            checkpoint.createCheckpoint(folder.toString());
          }
        });
  }

  /**
   * The figures of the disk for a partition's status. Throws if a flush or compaction has failed,
   * and {@link DamagedDataException} once the background check has found damage.
   */
  public Map<String, Long> measure() {
    Runnable thrower = failedSweep;
    if (thrower != null) {
      thrower.run();
    }
    try {
      tables.checkBackgroundWork();
      Map<String, Long> figures = new HashMap<>(scrubber.figures());
      figures.put(PartitionStatus.DISK_BYTES, tables.diskBytes());
      figures.put(
          PartitionStatus.ESTIMATED_KEYS,
          tables.rocks.getLongProperty(tables.keys, "rocksdb.estimate-num-keys"));
      return figures;
    } catch (RocksDBException failure) {
      throw Failures.of("write to", tables.folder, failure);
    }
  }

  private void attempt(String what, Action action) {
    try {
      action.run();
    } catch (RocksDBException | IOException failure) {
      throw Failures.of(what, tables.folder, failure);
    }
  }

  /** Only after all {@link Reads} of it are closed. What is not flushed may be lost. */
  @Override
  public void close() {
    sweepFailures.cut();
    tables.rocks.cancelAllBackgroundWork(false);
    sweeper.close();
    scrubber.close();
    unlogged.close();
    tables.close();
  }
}
