package io.lsd.raft.replica;

import io.lsd.raft.peer.Clock;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Comparator;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppenderBase;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.jspecify.annotations.Nullable;

/**
 * A leader's thread for one follower: it sends one call of entries at a time. Ratis's own such
 * thread can miss a wake-up, and cannot have a follower fetch a checkpoint.
 */
final class Appender extends LogAppenderBase {
  private static final long RETRY_MILLIS = 50;

  /** A follower is down after this much silence, and behind if it lacks what is this old. */
  private static final long PATIENCE_MILLIS = 1500;

  private final Replica replica;
  private volatile @Nullable Thread thread;
  private volatile boolean answering;
  private volatile long answeredMillis;

  /** The follower has all that was committed by then. */
  private volatile long currentMillis = Clock.nowMillis() - PATIENCE_MILLIS;

  private long goalIndex;
  private long goalMillis = Clock.nowMillis();

  Appender(
      RaftServer.Division division, LeaderState leader, FollowerInfo follower, Replica replica) {
    super(division, leader, follower);
    this.replica = replica;
    this.goalIndex = division.getRaftLog().getLastCommittedIndex();
  }

  boolean isUp() {
    return answering && Clock.nowMillis() - answeredMillis < PATIENCE_MILLIS;
  }

  boolean isCurrent() {
    return isUp() && Clock.nowMillis() - currentMillis < PATIENCE_MILLIS;
  }

  @Override
  public void notifyLogAppender() {
    LockSupport.unpark(thread);
  }

  @Override
  public void run() throws IOException {
    thread = Thread.currentThread();
    getFollower().setAttemptedToInstallSnapshot();
    while (isRunning()) {
      try {
        if (lacksWhatItNeeds()) {
          awaitCheckpoint();
        } else if (shouldSendAppendEntries()) {
          append();
        } else {
          Clock.pause(getHeartbeatWaitTimeMs());
        }
      } catch (InterruptedIOException | RaftLogIOException stop) {
        throw stop;
      } catch (IOException unreachable) {
        answering = false;
        rest();
      }
    }
  }

  /** Whether the log no longer has the follower's next entry and the one before. */
  private boolean lacksWhatItNeeds() {
    long next = getFollower().getNextIndex();
    return next < getRaftLog().getStartIndex() || (next > 0 && getPrevious(next) == null);
  }

  private void awaitCheckpoint() throws IOException {
    OptionalLong committed =
        replica.askToCatchUp(getFollowerId().toString(), getFollower().getPeer().getAddress());
    answered();
    getFollower().updateLastRpcResponseTime();
    if (committed.isPresent()) {
      getFollower()
          .setSnapshotIndex(Math.min(committed.getAsLong(), getRaftLog().getNextIndex() - 1));
    } else {
      rest();
    }
  }

  private void append() throws IOException {
    // Entries for a follower that is down would be read from the disk again and again.
    AppendEntriesRequestProto request =
        newAppendEntriesRequest(CallId.getAndIncrement(), !answering);
    if (request == null) {
      return;
    }
    resetHeartbeatTrigger();
    FollowerInfo follower = getFollower();
    follower.updateLastRpcSendTime(request.getEntriesCount() == 0);
    AppendEntriesReplyProto reply = getServerRpc().appendEntries(request);
    answered();
    follower.updateLastRpcResponseTime();
    long next = follower.getNextIndex();
    switch (reply.getResult()) {
      case SUCCESS -> matched(next - 1 + request.getEntriesCount());
      case INCONSISTENCY ->
          follower.setNextIndex(
              Math.min(
                  getNextIndexForInconsistency(next, reply.getNextIndex()),
                  getRaftLog().getNextIndex()));
      default -> {
        getLeaderState().onFollowerTerm(follower, reply.getTerm());
        rest();
      }
    }
  }

  private void matched(long index) {
    FollowerInfo follower = getFollower();
    follower.setNextIndex(index + 1);
    if (follower.updateMatchIndex(index)) {
      getLeaderState().onFollowerSuccessAppendEntries(follower);
    }
    if (index >= goalIndex) {
      currentMillis = goalMillis;
      goalIndex = getRaftLog().getLastCommittedIndex();
      goalMillis = answeredMillis;
    }
  }

  private void answered() {
    answeredMillis = Clock.nowMillis();
    answering = true;
  }

  /** Each new entry wakes this thread, which must not make it try more often. */
  private static void rest() throws InterruptedIOException {
    try {
      Thread.sleep(RETRY_MILLIS);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the leader has stopped");
    }
  }

  @Override
  public long getCallId() {
    return CallId.get();
  }

  @Override
  public Comparator<Long> getCallIdComparator() {
    return CallId.getComparator();
  }
}
