package io.lsd.raft.replica;

import io.lsd.raft.log.ReplicaFolder;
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
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.RaftServerAsynchronousProtocol;
import org.apache.ratis.server.protocol.RaftServerProtocol;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;

/**
 * Hands the Raft calls of other replicas to Ratis, one at a time. Ratis checks an append's term
 * under its lock and adds the entries after releasing it, so a vote in between would go to a
 * candidate that lacks entries which are then acknowledged. Thread-safe.
 */
public final class IncomingCalls {
  private static final long ELECTION_MILLIS = 2000;

  private final RaftServer.Division division;
  private final RaftServerProtocol calls;
  private final ReplicaFolder folder;
  private volatile CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(null);
  private volatile long appendedMillis = Clock.nowMillis();
  private volatile long handedOverMillis = Clock.nowMillis() - ELECTION_MILLIS;
  private long syncedTerm;
  private boolean closed;

  IncomingCalls(RaftServer.Division division, ReplicaFolder folder) {
    this.division = division;
    this.calls = (RaftServerProtocol) division;
    this.folder = folder;
  }

  public synchronized byte[] vote(RequestVoteRequestProto request) throws IOException {
    // Ratis lets a newcomer vote only after a further call from the leader that added it. If that
    // leader has died, the next may need this very vote.
    if (division.getInfo().getLifeCycleState() == LifeCycle.State.STARTING) {
      if (request.getPreVote()) {
        return preVote(request).toByteArray();
      }
      wakeUp(request);
    }
    byte[] reply = calls.requestVote(request).toByteArray();
    if (!request.getPreVote()) {
      // Ratis has renamed the file with the vote, and not synced the folder.
      Directories.sync(folder.log());
    }
    return reply;
  }

  /** It promises nothing, so it needs no record. */
  private RequestVoteReplyProto preVote(RequestVoteRequestProto request) {
    boolean granted =
        Clock.nowMillis() - appendedMillis > division.properties().minRpcTimeoutMs()
            && lastEntry().compareTo(TermIndex.valueOf(request.getCandidateLastEntry())) <= 0;
    RaftRpcRequestProto header = request.getServerRequest();
    return RequestVoteReplyProto.newBuilder()
        .setTerm(division.getInfo().getCurrentTerm())
        .setServerReply(
            RaftRpcReplyProto.newBuilder()
                .setRequestorId(header.getRequestorId())
                .setReplyId(header.getReplyId())
                .setRaftGroupId(header.getRaftGroupId())
                .setSuccess(granted))
        .build();
  }

  /** Gives Ratis a heartbeat that says nothing, in a term that the vote is about to end. */
  private void wakeUp(RequestVoteRequestProto request) throws IOException {
    long term = division.getInfo().getCurrentTerm();
    if (request.getCandidateTerm() > term) {
      RaftPeerId leader = division.getInfo().getLeaderId();
      RaftRpcRequestProto.Builder header = request.getServerRequest().toBuilder();
      if (leader != null) {
        header.setRequestorId(leader.toByteString());
      }
      append(
              AppendEntriesRequestProto.newBuilder()
                  .setServerRequest(header)
                  .setLeaderTerm(term)
                  .setLeaderCommit(RaftLog.INVALID_LOG_INDEX)
                  .build())
          .join();
    }
  }

  /**
   * One call at a time: Ratis would acknowledge a second copy of entries that the first has not
   * synced yet, or has failed to.
   */
  public synchronized CompletableFuture<byte[]> append(AppendEntriesRequestProto request)
      throws IOException {
    if (closed || !succeeds(lastAppend)) {
      throw new IOException("the replica is closed, or its disk is behind or has failed");
    }
    appendedMillis = Clock.nowMillis();
    CompletableFuture<AppendEntriesReplyProto> reply =
        ((RaftServerAsynchronousProtocol) division).appendEntriesAsync(request);
    lastAppend = reply;
    long term = division.getInfo().getCurrentTerm();
    if (term > syncedTerm) {
      Directories.sync(folder.log());
      syncedTerm = term;
    }
    return reply.thenApply(done -> encodeInItsTerm(done, request.getLeaderTerm()));
  }

  /** A term may end while the disk syncs. Its leader then learns that, and counts on nothing. */
  private byte[] encodeInItsTerm(AppendEntriesReplyProto reply, long leaderTerm) {
    long term = division.getInfo().getCurrentTerm();
    return term <= leaderTerm
        ? reply.toByteArray()
        : reply.toBuilder()
            .setServerReply(reply.getServerReply().toBuilder().setSuccess(false))
            .setResult(AppendEntriesReplyProto.AppendResult.NOT_LEADER)
            .setTerm(term)
            .build()
            .toByteArray();
  }

  private static boolean succeeds(CompletableFuture<?> append) {
    return append.isDone()
        ? !append.isCompletedExceptionally()
        : append
            .handle((reply, failure) -> failure == null)
            .completeOnTimeout(false, Dialer.TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
            .join();
  }

  /** Whether entries could not be written. It takes no more until the replica is opened anew. */
  boolean hasFailed() {
    return lastAppend.isCompletedExceptionally();
  }

  public synchronized byte[] elect(StartLeaderElectionRequestProto request) throws IOException {
    handedOverMillis = Clock.nowMillis();
    return calls.startLeaderElection(request).toByteArray();
  }

  boolean wasHandedOver() {
    return Clock.nowMillis() - handedOverMillis < ELECTION_MILLIS;
  }

  /** Takes no more entries, and returns the last one; null if Ratis has closed the log. */
  synchronized @Nullable TermIndex close() {
    closed = true;
    try {
      return lastEntry();
    } catch (IllegalStateException logIsClosed) {
      return null;
    }
  }

  /** That of the store if the log has none. */
  private TermIndex lastEntry() {
    TermIndex last = division.getRaftLog().getLastEntryTermIndex();
    return last == null ? division.getStateMachine().getLastAppliedTermIndex() : last;
  }
}
