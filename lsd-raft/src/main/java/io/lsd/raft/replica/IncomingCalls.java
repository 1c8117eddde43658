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
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.RaftServerAsynchronousProtocol;
import org.apache.ratis.server.protocol.RaftServerProtocol;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/** Hands the Raft calls of other replicas to Ratis. Thread-safe. */
public final class IncomingCalls {
  private static final long ELECTION_MILLIS = 2000;

  private final RaftServer.Division division;
  private final RaftServerProtocol calls;
  private final ReplicaFolder folder;
  private CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(null);
  private volatile long handedOverMillis = Clock.nowMillis() - ELECTION_MILLIS;
  private long syncedTerm;
  private boolean closed;

  IncomingCalls(RaftServer.Division division, ReplicaFolder folder) {
    this.division = division;
    this.calls = (RaftServerProtocol) division;
    this.folder = folder;
  }

  public byte[] vote(RequestVoteRequestProto request) throws IOException {
    byte[] reply = calls.requestVote(request).toByteArray();
    if (!request.getPreVote()) {
      // Ratis has renamed the file with the vote, and not synced the folder.
      Directories.sync(folder.log());
    }
    return reply;
  }

  /**
   * One call at a time: Ratis would acknowledge a second copy of entries that the first has not
   * synced yet.
   */
  public synchronized CompletableFuture<byte[]> append(AppendEntriesRequestProto request)
      throws IOException {
    if (closed || !settles(lastAppend)) {
      throw new IOException("the replica is closed, or its disk is behind");
    }
    CompletableFuture<AppendEntriesReplyProto> reply =
        ((RaftServerAsynchronousProtocol) division).appendEntriesAsync(request);
    lastAppend = reply;
    long term = division.getInfo().getCurrentTerm();
    if (term > syncedTerm) {
      Directories.sync(folder.log());
      syncedTerm = term;
    }
    return reply.thenApply(AppendEntriesReplyProto::toByteArray);
  }

  private static boolean settles(CompletableFuture<?> append) {
    return append.isDone()
        || append
            .handle((reply, failure) -> true)
            .completeOnTimeout(false, Dialer.TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
            .join();
  }

  public byte[] elect(StartLeaderElectionRequestProto request) throws IOException {
    handedOverMillis = Clock.nowMillis();
    return calls.startLeaderElection(request).toByteArray();
  }

  boolean wasHandedOver() {
    return Clock.nowMillis() - handedOverMillis < ELECTION_MILLIS;
  }

  /** Takes no more entries, and returns the last one, or that of the store if the log has none. */
  synchronized @Nullable TermIndex close() {
    closed = true;
    RaftLog log = division.getRaftLog();
    if (!log.isOpened()) {
      return TermIndex.valueOf(Long.MAX_VALUE, Long.MAX_VALUE);
    }
    TermIndex last = log.getLastEntryTermIndex();
    return last == null ? division.getStateMachine().getLastAppliedTermIndex() : last;
  }
}
