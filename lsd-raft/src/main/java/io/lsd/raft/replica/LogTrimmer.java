package io.lsd.raft.replica;

import io.lsd.raft.log.Applier;
import io.lsd.raft.log.Position;
import io.lsd.server.rocks.ReplicaStore;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.raftlog.RaftLog;

/**
 * Bounds a Raft log. After each stretch of it the store is flushed, and the log keeps the last
 * stretch or two, from which a follower that was away for a moment catches up.
 */
final class LogTrimmer {
  /** A test may shorten it, to reach the end of a log soon. */
  private final long stretchBytes = Long.getLong("lsd.raft.stretch.bytes", 32L << 20);

  /** How much is kept at most for a follower that is up and behind, or fetches a checkpoint. */
  private static final int MOST_STRETCHES = 32;

  /** Ratis keeps a record of each entry on the heap, so small entries count for more. */
  private static final int ENTRY_BYTES = 2048;

  private final ReplicaStore store;
  private final Applier applier;
  private final AtomicLong unflushedBytes = new AtomicLong();

  /** The index at the end of each stretch that is kept, oldest first. */
  private final Deque<Long> stretches = new ArrayDeque<>();

  private volatile Position flushed;

  LogTrimmer(ReplicaStore store, Applier applier) {
    this.store = store;
    this.applier = applier;
    this.flushed = applier.position();
    stretches.add(flushed.index());
  }

  Position flushed() {
    return flushed;
  }

  /** Any thread may call this. */
  void count(LogEntryProto applied) {
    unflushedBytes.addAndGet(Math.max(ENTRY_BYTES, applied.getSerializedSize()));
  }

  /** Flushes and purges if it is time. Within the bound, the log keeps the needed entry. */
  void trim(RaftLog log, long neededIndex) {
    if (unflushedBytes.get() >= stretchBytes) {
      unflushedBytes.set(0);
      flush();
      stretches.add(flushed.index());
    }
    while (stretches.size() > MOST_STRETCHES
        || (stretches.size() > 1 && stretches.element() < neededIndex)) {
      Future<?> unused = log.purge(stretches.remove());
    }
  }

  void flush() {
    Position applied = applier.position();
    store.flush();
    flushed = applied;
  }
}
