package io.lsd.server.rocks.storage;

import io.lsd.cc.store.Batch;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.rocks.Callbacks;
import io.lsd.server.rocks.DiskSpace;
import io.lsd.server.rocks.Tables;
import io.lsd.server.rocks.damage.MarkWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * Writes all the batches that have gathered with one sync: on its own thread or, if they are small
 * and the disk is quick, as a chore of the owner, which spares two wake-ups. RocksDB shows a write
 * to readers only after that sync. The partition's memory bound limits the queue.
 */
final class LogWriter implements AutoCloseable {
  /**
   * Syncs are quick only in a recycled log, and small commits would take minutes to fill the two
   * that recycling needs. So once a store proves busy, its next writes are padded until they have.
   */
  private static final byte[] PADDING = new byte[64 << 10];

  private static final long FIRST_PADDED_SYNC = 1000;

  /** On a slower disk, the owner would lose more by waiting than the wake-ups cost. */
  private static final long QUICK_SYNC_NANOS = 500_000;

  /** With more changes than this, there is enough load for two threads. */
  private static final int CHORE_CHANGES = 32;

  private static final int CHORE_BYTES = 64 << 10;

  /** A guess at what a change takes on the disk beside its value. */
  private static final int KEY_BYTES = 64;

  private record Write(Batch batch, Runnable whenSynced) {}

  private final Tables tables;
  private final MarkWriter mark;
  private final DiskSpace space;
  private final Callbacks callbacks;
  private final Stopwatch writing = new Stopwatch();
  private final BatchEncoder encoder;
  private final Queue<Write> queue = new ConcurrentLinkedQueue<>();
  private final Thread thread;
  private final AtomicLong syncs = new AtomicLong();
  private final AtomicLong syncNanos = new AtomicLong();
  private final EventLoop owner;
  private final WriteOptions synced = new WriteOptions().setSync(true);

  /** Held by the thread that writes. */
  private final ReentrantLock turn = new ReentrantLock();

  /** A moving average. */
  private volatile long recentSyncNanos;

  private volatile boolean failed;
  private volatile boolean closed;

  LogWriter(Tables tables, MarkWriter mark, DiskSpace space, Callbacks callbacks, EventLoop owner) {
    this.space = space;
    this.owner = owner;
    this.mark = mark;
    this.tables = tables;
    this.callbacks = callbacks;
    this.encoder = new BatchEncoder(tables);
    this.thread = PartitionThreads.daemon("lsd-log-" + tables.folder.getFileName(), this::run);
    thread.start();
  }

  void write(Batch batch, Runnable whenSynced) {
    boolean idle = queue.isEmpty() && !turn.isLocked();
    space.expect(bytesOf(batch));
    queue.add(new Write(batch, whenSynced));
    if (!(idle && isQuick(batch) && owner.offerChore(this::writeGathered))) {
      LockSupport.unpark(thread);
    }
  }

  private boolean isQuick(Batch batch) {
    return recentSyncNanos < QUICK_SYNC_NANOS
        && batch.data().size() + batch.ranges().size() <= CHORE_CHANGES
        && batch.weightBytes() <= CHORE_BYTES;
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
    while (!closed && !failed) {
      if (queue.isEmpty()) {
        LockSupport.park(this);
      } else {
        writeGathered();
      }
    }
  }

  private void writeGathered() {
    turn.lock();
    try {
      if (!closed && !failed && !queue.isEmpty()) {
        writeAndSync();
      }
    } catch (RocksDBException | IOException | RuntimeException | Error failure) {
      failed = true;
      callbacks.fail("write to", failure);
    } finally {
      turn.unlock();
    }
  }

  private void writeAndSync() throws RocksDBException, IOException {
    List<Batch> batches = new ArrayList<>();
    List<Runnable> whenSynced = new ArrayList<>();
    for (Write write = queue.poll(); write != null; write = queue.poll()) {
      batches.add(write.batch);
      whenSynced.add(write.whenSynced);
    }
    try (WriteBatch merged = encoder.encode(batches)) {
      long lastPaddedSync = FIRST_PADDED_SYNC + 2 * tables.logBytes / PADDING.length + 2;
      if (syncs() >= FIRST_PADDED_SYNC && syncs() <= lastPaddedSync && !space.isLow()) {
        merged.putLogData(PADDING);
      }
      writing.start();
      tables.rocks.write(synced, merged);
      mark.advance(tables.rocks.getLatestSequenceNumber());
      long nanos = writing.stop();
      syncNanos.addAndGet(nanos);
      recentSyncNanos = (7 * recentSyncNanos + Math.min(nanos, 4 * QUICK_SYNC_NANOS)) / 8;
      syncs.incrementAndGet();
      tables.eraser.written();
      callbacks.deliver(() -> whenSynced.forEach(Runnable::run));
    } finally {
      batches.forEach(batch -> space.arrived(bytesOf(batch)));
    }
  }

  private static long bytesOf(Batch batch) {
    return batch.weightBytes() + (long) KEY_BYTES * batch.data().size();
  }

  /** Waits for the write in progress and drops the rest, of which nobody has been told. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    PartitionThreads.join(thread);
    turn.lock();
    try {
      synced.close();
    } finally {
      turn.unlock();
    }
  }
}
