package io.lsd.server.rocks;

import io.lsd.cc.store.Batch;
import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * The thread that writes all the batches that have gathered with one sync. RocksDB shows a write to
 * readers only after that sync. The partition's memory bound limits the queue.
 */
final class LogWriter implements AutoCloseable {
  /**
   * Syncs are quick only in a recycled log, and small commits would take minutes to fill the two
   * that recycling needs. So once a store proves busy, its next writes are padded until they have.
   */
  private static final byte[] PADDING = new byte[64 << 10];

  private static final long FIRST_PADDED_SYNC = 1000;
  private static final long LAST_PADDED_SYNC =
      FIRST_PADDED_SYNC + 2 * Tuning.LOG_BYTES / PADDING.length + 2;

  private record Write(Batch batch, Runnable whenSynced) {}

  private final Tables tables;
  private final MarkWriter mark;
  private final Callbacks callbacks;
  private final Stopwatch writing = new Stopwatch();
  private final BatchEncoder encoder;
  private final Queue<Write> queue = new ConcurrentLinkedQueue<>();
  private final Thread thread;
  private final AtomicLong syncs = new AtomicLong();
  private final AtomicLong syncNanos = new AtomicLong();
  private volatile boolean closed;

  LogWriter(Tables tables, MarkWriter mark, Callbacks callbacks) {
    this.mark = mark;
    this.tables = tables;
    this.callbacks = callbacks;
    this.encoder = new BatchEncoder(tables);
    this.thread = PartitionThreads.daemon("lsd-log-" + tables.folder.getFileName(), this::run);
    thread.start();
  }

  void write(Batch batch, Runnable whenSynced) {
    queue.add(new Write(batch, whenSynced));
    LockSupport.unpark(thread);
  }

  long syncs() {
    return syncs.get();
  }

  long syncMicros() {
    return syncNanos.get() / 1000;
  }

  /** How long the write in progress has taken so far. */
  long waitMillis() {
    return writing.millis();
  }

  private void run() {
    try (WriteOptions synced = new WriteOptions().setSync(true)) {
      while (!closed) {
        if (queue.isEmpty()) {
          LockSupport.park(this);
        } else {
          writeGathered(synced);
        }
      }
    } catch (RocksDBException | IOException | RuntimeException | Error failure) {
      callbacks.fail("write to", failure);
    }
  }

  private void writeGathered(WriteOptions synced) throws RocksDBException, IOException {
    List<Batch> batches = new ArrayList<>();
    List<Runnable> whenSynced = new ArrayList<>();
    for (Write write = queue.poll(); write != null; write = queue.poll()) {
      batches.add(write.batch);
      whenSynced.add(write.whenSynced);
    }
    try (WriteBatch merged = encoder.encode(batches)) {
      if (syncs() >= FIRST_PADDED_SYNC && syncs() <= LAST_PADDED_SYNC) {
        merged.putLogData(PADDING);
      }
      writing.start();
      tables.rocks.write(synced, merged);
      mark.advance(tables.rocks.getLatestSequenceNumber());
      syncNanos.addAndGet(writing.stop());
      syncs.incrementAndGet();
      for (Batch batch : batches) {
        batch.ranges().forEach(range -> tables.deleted(range.from(), range.to()));
      }
      callbacks.deliver(() -> whenSynced.forEach(Runnable::run));
    }
  }

  /** Waits for the write in progress and drops the rest, of which nobody has been told. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    PartitionThreads.join(thread);
  }
}
