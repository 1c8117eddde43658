package io.lsd.raft.replica;

import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcReplyProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RatisState;
import org.apache.ratis.server.protocol.RaftServerAsynchronousProtocol;
import org.apache.ratis.server.protocol.RaftServerProtocol;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/**
 * Serves the Raft calls of other replicas, one at a time. Ratis checks an append's term under its
 * lock and adds the entries after releasing it, so a vote in between would go to a candidate that
 * lacks entries which are then acknowledged. Thread-safe.
 */
public final class IncomingCalls {
  private static final long ELECTION_MILLIS = 2000;

  private final Replica replica;
  private final RaftServer.Division division;
  private final DivisionInfo info;
  private final RatisState ratis;
  private volatile CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(null);
  private volatile long heardMillis = Clock.nowMillis();
  private volatile long handedOverMillis = Clock.nowMillis() - ELECTION_MILLIS;
  private long syncedTerm;
  private boolean closed;

  IncomingCalls(Replica replica, RaftServer.Division division) {
    this.replica = replica;
    this.division = division;
    this.info = division.getInfo();
    this.ratis = new RatisState(division);
  }

  /**
   * Decides by terms and logs alone, as Raft does. Ratis would refuse a candidate that joined while
   * this replica was away, and every candidate until a leader has told a newcomer that it counts.
   * The reply leaves out the last entry, or Ratis would not count a founder that has none yet.
   */
  public byte[] vote(RequestVoteRequestProto request) throws IOException {
    RaftRpcRequestProto header = request.getServerRequest();
    RaftPeerId candidate = RaftPeerId.valueOf(header.getRequestorId());
    TermIndex last = TermIndex.valueOf(request.getCandidateLastEntry());
    boolean granted =
        request.getPreVote()
            ? !hasLeaderOtherThan(candidate) && ratis.isNotAheadOf(last)
            : vote(candidate, request.getCandidateTerm(), last);
    return RequestVoteReplyProto.newBuilder()
        .setTerm(info.getCurrentTerm())
        .setServerReply(
            RaftRpcReplyProto.newBuilder()
                .setRequestorId(header.getRequestorId())
                .setReplyId(header.getReplyId())
                .setRaftGroupId(header.getRaftGroupId())
                .setSuccess(granted))
        .build()
        .toByteArray();
  }

  private boolean hasLeaderOtherThan(RaftPeerId candidate) {
    RaftPeerId leader = info.getLeaderId();
    return info.isLeader()
        ? ratis.leadsAMajority()
        : leader != null
            && !leader.equals(candidate)
            && Clock.nowMillis() - heardMillis < division.properties().minRpcTimeoutMs();
  }

  private synchronized boolean vote(RaftPeerId candidate, long term, TermIndex last)
      throws IOException {
    checkOpen();
    if (!ratis.mayVote(candidate, term, last)) {
      return false;
    }
    stepDown();
    boolean granted = ratis.vote(candidate, term, last);
    syncTerm();
    return granted;
  }

  private void checkOpen() throws IOException {
    if (closed || !info.isAlive()) {
      throw new IOException("the replica is closed");
    }
  }

  /**
   * Ends a leadership or a candidacy before the term changes. Ratis's thread for an election writes
   * the file with the vote outside Ratis's lock, and could put an older one over a newer.
   */
  private void stepDown() throws IOException {
    if (!info.isFollower()) {
      CompletableFuture<Void> ended = ratis.follow(info.getCurrentTerm());
      replica.outgoing.abandonBallots();
      ended.join();
    }
  }

  /** Ratis keeps a term that it has failed to write, and never syncs the file into its folder. */
  private void syncTerm() throws IOException {
    long term = info.getCurrentTerm();
    try {
      DiskPoint.VOTE.reach(replica.id());
      ratis.storeTerm();
      Directories.sync(replica.folder.log());
    } catch (IOException failure) {
      replica.replicaContext.onFailure().accept(failure);
      throw failure;
    }
    syncedTerm = term;
  }

  /**
   * It waits for the call before: Ratis would acknowledge a second copy of entries that the first
   * has not synced yet, or has failed to.
   */
  public synchronized CompletableFuture<byte[]> append(AppendEntriesRequestProto request)
      throws IOException {
    awaitLastAppend();
    long leaderTerm = request.getLeaderTerm();
    if (leaderTerm >= info.getCurrentTerm()) {
      if (info.isCandidate()) {
        stepDown();
      }
      heardMillis = Clock.nowMillis();
    }
    CompletableFuture<AppendEntriesReplyProto> reply = hand(withoutCopies(request));
    // When entries replace others, Ratis forgets the configurations among the new ones too.
    ratis.restoreConfigurations(request.getEntriesList());
    if (info.getCurrentTerm() > syncedTerm) {
      syncTerm();
    }
    return reply.thenApply(done -> encodeInItsTerm(done, leaderTerm));
  }

  private CompletableFuture<AppendEntriesReplyProto> hand(AppendEntriesRequestProto request)
      throws IOException {
    CompletableFuture<AppendEntriesReplyProto> reply =
        ((RaftServerAsynchronousProtocol) division).appendEntriesAsync(request);
    lastAppend = reply;
    return reply;
  }

  /**
   * A call whose entries are all in the log becomes a heartbeat. Ratis would keep the entries after
   * them, and yet forget the configurations among those.
   */
  private AppendEntriesRequestProto withoutCopies(AppendEntriesRequestProto request) {
    int count = request.getEntriesCount();
    TermIndex last = count == 0 ? null : TermIndex.valueOf(request.getEntries(count - 1));
    return last != null && division.getRaftLog().contains(last)
        ? request.toBuilder().clearEntries().setPreviousLog(last.toProto()).build()
        : request;
  }

  /** A term may end while the disk syncs. Its leader then learns that, and counts on nothing. */
  private byte[] encodeInItsTerm(AppendEntriesReplyProto reply, long leaderTerm) {
    long term = info.getCurrentTerm();
    return term <= leaderTerm
        ? reply.toByteArray()
        : reply.toBuilder()
            .setServerReply(reply.getServerReply().toBuilder().setSuccess(false))
            .setResult(AppendEntriesReplyProto.AppendResult.NOT_LEADER)
            .setTerm(term)
            .build()
            .toByteArray();
  }

  private void awaitLastAppend() throws IOException {
    checkOpen();
    boolean succeeded =
        lastAppend.isDone()
            ? !lastAppend.isCompletedExceptionally()
            : lastAppend
                .handle((reply, failure) -> failure == null)
                .completeOnTimeout(false, Dialer.TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    if (!succeeded) {
      throw new IOException("the replica's disk is behind or has failed");
    }
  }

  /** Whether entries could not be written. It takes no more until the replica is opened anew. */
  boolean hasFailed() {
    return lastAppend.isCompletedExceptionally();
  }

  public synchronized byte[] elect(StartLeaderElectionRequestProto request) throws IOException {
    awaitLastAppend();
    handedOverMillis = Clock.nowMillis();
    return ((RaftServerProtocol) division).startLeaderElection(request).toByteArray();
  }

  boolean wasHandedOver() {
    return Clock.nowMillis() - handedOverMillis < ELECTION_MILLIS;
  }

  /** Becomes a follower in this term, unless it knows a later one. */
  synchronized void follow(long term) throws IOException {
    if (!closed && info.isAlive() && term >= info.getCurrentTerm()) {
      stepDown();
      ratis.follow(term).join();
    }
  }

  /**
   * Starts a newcomer's election timer, with a heartbeat that says nothing. Ratis waits for one
   * from the leader, which may have died, and the newcomer may have the only log that can win.
   */
  synchronized void startTimer() throws IOException {
    if (!closed && lastAppend.isDone() && !hasFailed()) {
      RaftPeerId leader = info.getLeaderId();
      hand(AppendEntriesRequestProto.newBuilder()
              .setServerRequest(
                  OutgoingCalls.header(
                      leader == null ? division.getId() : leader, division.getId()))
              .setLeaderTerm(info.getCurrentTerm())
              .setLeaderCommit(RaftLog.INVALID_LOG_INDEX)
              .build())
          .join();
      if (leader == null) {
        ratis.forgetLeader();
      }
    }
  }

  /** Takes no more calls, and returns the last entry; null if Ratis has closed the log. */
  synchronized @Nullable TermIndex close() {
    closed = true;
    try {
      TermIndex last = ratis.lastEntry();
      return last == null ? division.getStateMachine().getLastAppliedTermIndex() : last;
    } catch (IllegalStateException logIsClosed) {
      return null;
    }
  }
}
