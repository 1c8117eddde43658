package io.lsd.raft.replica;

import io.lsd.raft.log.ChangeSeries;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.server.rocks.DamagedDataException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Comparator;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppenderBase;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.jspecify.annotations.Nullable;

/**
 * A leader's thread for one follower: it sends one call of entries at a time. Ratis's own such
 * thread can miss a wake-up, and cannot have a follower fetch a checkpoint.
 */
final class Appender extends LogAppenderBase {
  private static final long RETRY_MILLIS = 50;

  /**
   * A follower whose answer came after the commit is sent its next entries only this much later,
   * which spares it most calls and syncs. A commit waits for it only if a quicker one stalls.
   */
  private static final long SPARE_MILLIS = 10;

  /** A read may fail once or twice while its segment is renamed or purged. */
  private static final int MOST_FAILED_READS = 20;

  /** A follower is down after this much silence, and behind if it lacks what is this old. */
  private static final long PATIENCE_MILLIS = 1500;

  private final Replica replica;
  private final long term;
  private final RaftRpcRequestProto header;
  private volatile @Nullable Thread thread;
  private volatile boolean answering;
  private volatile long answeredMillis;

  /** The follower has all that was committed by then. */
  private volatile long currentMillis = Clock.nowMillis() - PATIENCE_MILLIS;

  private int failedReads;
  private long goalIndex;
  private long goalMillis = Clock.nowMillis();

  Appender(
      RaftServer.Division division, LeaderState leader, FollowerInfo follower, Replica replica) {
    super(division, leader, follower);
    this.replica = replica;
    this.header = OutgoingCalls.header(division.getId(), follower.getId());
    this.term = division.getInfo().getCurrentTerm();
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
        if (replica.tenure.hasResigned(term)) {
          rest(RETRY_MILLIS);
        } else if (lacksWhatItNeeds()) {
          awaitCheckpoint();
        } else if (shouldSendAppendEntries()) {
          append();
        } else {
          Clock.pause(getHeartbeatWaitTimeMs());
        }
      } catch (InterruptedIOException stop) {
        throw stop;
      } catch (RaftLogIOException unreadable) {
        // Ratis would start another appender, which no longer counts as caught up.
        rest(RETRY_MILLIS);
        if (isRunning() && !lacksWhatItNeeds() && ++failedReads > MOST_FAILED_READS) {
          replica
              .replicaContext
              .onFailure()
              .accept(
                  new DamagedDataException(
                      replica.folder.root(),
                      String.valueOf(unreadable.getMessage()),
                      ReplicaFolder.ADVICE,
                      unreadable));
        }
      } catch (IOException unreachable) {
        answering = false;
        rest(RETRY_MILLIS);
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
        replica.askToCatchUp(
            getFollowerId().toString(), getFollower().getPeer().getAddress(), term);
    answered();
    getFollower().updateLastRpcResponseTime();
    if (committed.isPresent()) {
      // Only the append that follows tells that it matches.
      getFollower().setNextIndex(Math.min(committed.getAsLong() + 1, getRaftLog().getNextIndex()));
    } else {
      rest(RETRY_MILLIS);
    }
  }

  private void append() throws IOException {
    // Entries for a follower that is down would be read from the disk again and again.
    boolean excused = isExcused();
    boolean heartbeat = !answering || excused;
    long end = getRaftLog().getNextIndex();
    AppendEntriesRequestProto request = next(heartbeat ? 0 : end);
    if (request == null) {
      rest(RETRY_MILLIS);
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
      case SUCCESS -> {
        long last = next - 1 + request.getEntriesCount();
        boolean spare = last >= next && last <= getRaftLog().getLastCommittedIndex();
        boolean heldBack = !heartbeat && last < next && next < end;
        matched(last);
        if (excused) {
          rest(RETRY_MILLIS);
        } else if (heldBack
            || (spare && request.getSerializedSize() < ChangeSeries.PIECE_BYTES / 2)) {
          rest(SPARE_MILLIS);
        }
      }
      case INCONSISTENCY ->
          follower.setNextIndex(
              Math.min(
                  getNextIndexForInconsistency(next, reply.getNextIndex()),
                  getRaftLog().getNextIndex()));
      default -> {
        // Ratis would overlook the term of a newcomer, which then refuses this leader for good.
        replica.learnOf(reply.getTerm());
        rest(RETRY_MILLIS);
      }
    }
  }

  /**
   * A follower that is out of room would fill its disk and stop, so it gets entries only in need.
   */
  private boolean isExcused() {
    Standing standing = replica.replicaContext.standing();
    if (!standing.isOutOfRoom(getFollower().getPeer().getAddress())) {
      return false;
    }
    Voters voters = replica.voters();
    Map<String, String> addresses = voters.addresses();
    long others =
        addresses.entrySet().stream()
            .filter(voter -> !standing.isOutOfRoom(voter.getValue()))
            .filter(voter -> voters.isCurrent(voter.getKey()))
            .count();
    return voters.isSettled() && 2 * others > addresses.size();
  }

  /** The next call, with entries before the end; null if the log has changed too much meanwhile. */
  private @Nullable AppendEntriesRequestProto next(long end) throws RaftLogIOException {
    RaftLog log = getRaftLog();
    long index = getFollower().getNextIndex();
    TermIndex previous = getPrevious(index);
    AppendEntriesRequestProto.Builder request =
        AppendEntriesRequestProto.newBuilder()
            .setServerRequest(header)
            .setLeaderTerm(term)
            .setInitializing(getLeaderState().isFollowerBootstrapping(getFollower()));
    if (previous != null) {
      request.setPreviousLog(previous.toProto());
    } else if (index > 0) {
      return null;
    }
    RaftConfiguration voters = getServer().getRaftConf();
    long limit = Math.min(end, limit(voters));
    for (long bytes = 0; index < limit && bytes < ChangeSeries.PIECE_BYTES; index++) {
      LogEntryProto entry = log.get(index);
      if (entry == null) {
        return null;
      }
      if (entry.hasConfigurationEntry() && index > voters.getLogEntryIndex()) {
        // It is about to come into force, and may change the limit.
        break;
      }
      request.addEntries(entry);
      bytes += entry.getSerializedSize();
      failedReads = 0;
    }
    // With no previous entry, Ratis has a follower commit whatever it has as its first.
    request.setLeaderCommit(
        previous == null
            ? RaftLog.INVALID_LOG_INDEX
            : Math.min(log.getLastCommittedIndex(), index - 1));
    // A later leader may have rewritten the log.
    return getServer().getInfo().getCurrentTerm() == term ? request.build() : null;
  }

  /**
   * A replica that is not among the latest voters cannot stand. If it had the latest log, it would
   * also refuse everyone its vote, which the others may still need. So it gets only what a majority
   * of those voters has synced.
   */
  private long limit(RaftConfiguration voters) {
    if (voters.getCurrentPeers().stream().anyMatch(peer -> peer.getId().equals(getFollowerId()))) {
      return Long.MAX_VALUE;
    }
    long[] held =
        voters.getCurrentPeers().stream()
            .mapToLong(peer -> replica.voters().syncedIndex(peer.getId().toString()))
            .sorted()
            .toArray();
    return held[(held.length - 1) / 2] + 1;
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
  private static void rest(long millis) throws InterruptedIOException {
    try {
      Thread.sleep(millis);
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
