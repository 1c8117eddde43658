package io.lsd.raft.replica;

import io.lsd.raft.log.Applier;
import io.lsd.raft.log.Position;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.server.rocks.DiskSpace;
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
  private static final long LONGEST_STRETCH_BYTES = 32L << 20;

  /** That of a disk that is small or nearly full. */
  private static final long SHORTEST_STRETCH_BYTES = 1 << 20;

  /** A stretch takes at most this part of the disk. */
  private static final int STRETCHES_PER_DISK = 256;

  /** How much is kept at most for a follower that is up and behind, or fetches a checkpoint. */
  private static final int MOST_STRETCHES = 32;

  private static final int MOST_STRETCHES_IF_SHORT = 8;

  /** Ratis keeps a record of each entry on the heap, so small entries count for more. */
  private static final int ENTRY_BYTES = 2048;

  private final ReplicaStore store;
  private final Applier applier;
  private final int partition;
  private final Standing standing;
  private final long stretchBytes;
  private final AtomicLong unflushedBytes = new AtomicLong();

  /** The index at the end of each stretch that is kept, oldest first. */
  private final Deque<Long> stretches = new ArrayDeque<>();

  private volatile Position flushed;

  LogTrimmer(
      ReplicaFolder folder, ReplicaStore store, Applier applier, int partition, Standing standing) {
    this.partition = partition;
    this.standing = standing;
    standing.watchRoom(store);
    long share = DiskSpace.totalBytes(folder.root()) / STRETCHES_PER_DISK;
    // A test may shorten it, to reach the end of a log soon.
    stretchBytes =
        Long.getLong(
            "lsd.raft.stretch.bytes",
            Math.max(SHORTEST_STRETCH_BYTES, Math.min(LONGEST_STRETCH_BYTES, share)));
    this.store = store;
    this.applier = applier;
    this.flushed = applier.position();
    stretches.add(flushed.index());
  }

  Position flushed() {
    return flushed;
  }

  /**
   * The entry that a follower must know to be committed, to go on from this log. A log that begins
   * right after a checkpoint can go on from that, and has no later checkpoint to offer.
   */
  long firstNeeded(RaftLog log) {
    long start = log.getStartIndex();
    return start > 1 && flushed.index() == start - 1 ? start - 1 : start;
  }

  /** Any thread may call this. */
  void count(LogEntryProto applied) {
    unflushedBytes.addAndGet(Math.max(ENTRY_BYTES, applied.getSerializedSize()));
  }

  /** Flushes and purges if it is time. Within the bound, the log keeps the needed entry. */
  void trim(RaftLog log, long neededIndex) {
    boolean cramped = standing.isShortOfRoom();
    // The checkpoint that replaces a damaged store goes on from this log.
    long keptIndex = standing.isDamaged(partition) ? -1 : neededIndex;
    if (unflushedBytes.get()
        >= (cramped ? Math.min(stretchBytes, SHORTEST_STRETCH_BYTES) : stretchBytes)) {
      unflushedBytes.set(0);
      flush();
      stretches.add(flushed.index());
    }
    while (stretches.size() > (cramped ? MOST_STRETCHES_IF_SHORT : MOST_STRETCHES)
        || (stretches.size() > 1 && stretches.element() < keptIndex)) {
      Future<?> unused = log.purge(stretches.remove());
    }
  }

  void flush() {
    Position applied = applier.position();
    store.flush();
    flushed = applied;
  }
}
