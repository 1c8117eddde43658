package io.lsd.raft.replica;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;

/**
 * Notices that a replica no longer syncs or applies what it has. It counts rounds, not time, so a
 * pause of the whole process is no stall. One thread runs the rounds; any may ask.
 */
final class Stalls {
  static final long ROUND_MILLIS = 100;
  static final int STALL_ROUNDS = 50;

  /** A new leader reads all of the partition's records while its first entry is being applied. */
  private static final int RECOVERY_ROUNDS = 300;

  private static final int SUSPICION_ROUNDS = 20;

  /** For how many rounds an index has stood still short of its goal. */
  private static final class Wait {
    private long reached;
    private int rounds;

    int count(long index, long goal) {
      rounds = index >= goal || index != reached ? 0 : rounds + 1;
      reached = index;
      return rounds;
    }
  }

  private final RaftServer.Division division;
  private final BooleanSupplier recovers;
  private final Wait sync = new Wait();
  private final Wait apply = new Wait();
  private boolean wasRecovering;
  private volatile boolean stalled;
  private volatile boolean lostLogThread;

  Stalls(RaftServer.Division division, BooleanSupplier recovers) {
    this.division = division;
    this.recovers = recovers;
  }

  void round() {
    boolean recovering = recovers.getAsBoolean();
    if (wasRecovering && !recovering) {
      apply.rounds = 0;
    }
    wasRecovering = recovering;
    RaftLog log = division.getRaftLog();
    int unsynced = sync.count(log.getFlushIndex(), log.getNextIndex() - 1);
    int unapplied =
        apply.count(division.getInfo().getLastAppliedIndex(), log.getLastCommittedIndex());
    stalled =
        unsynced >= STALL_ROUNDS || unapplied >= (recovering ? RECOVERY_ROUNDS : STALL_ROUNDS);
    if (unsynced > 0 && unsynced % SUSPICION_ROUNDS == 0 && !logThreadRuns()) {
      lostLogThread = true;
    }
  }

  boolean isStalled() {
    return stalled;
  }

  boolean hasLostLogThread() {
    return lostLogThread;
  }

  /**
   * Ratis runs its log as a task whose result nobody reads, so an {@link Error} ends it without a
   * word. Only the thread's stack tells that from a disk that hangs.
   */
  boolean logThreadRuns() {
    String name = division.getMemberId() + "-SegmentedRaftLogWorker";
    ThreadGroup all = division.getThreadGroup();
    while (all.getParent() != null) {
      all = all.getParent();
    }
    Thread[] threads = new Thread[2 * all.activeCount()];
    return Arrays.stream(threads, 0, all.enumerate(threads))
        .filter(thread -> thread.getName().equals(name))
        .flatMap(thread -> Arrays.stream(thread.getStackTrace()))
        .anyMatch(frame -> frame.getClassName().endsWith(".SegmentedRaftLogWorker"));
  }
}
