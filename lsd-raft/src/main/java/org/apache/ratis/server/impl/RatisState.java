package org.apache.ratis.server.impl;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.LogProtoUtils;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * All that LSD uses of Ratis's package-private state. It lies in Ratis's package so that the
 * compiler checks each use, as it could not with reflection. Thread-safe, by Ratis's own lock.
 */
@NullMarked
public final class RatisState {
  private static final String REASON = "LSD";

  private final RaftServerImpl server;
  private final ServerState state;

  public RatisState(RaftServer.Division division) {
    server = (RaftServerImpl) division;
    state = server.getState();
  }

  /** That of the store if the log has none, and null if neither has. */
  public @Nullable TermIndex lastEntry() {
    return state.getLastEntry();
  }

  /** Whether it leads and has lately heard from a majority. A leader that has not steps down. */
  public boolean leadsAMajority() {
    synchronized (server) {
      return server.getRole().getLeaderState().map(LeaderStateImpl::checkLeadership).orElse(false);
    }
  }

  /**
   * Makes it a follower, in this term if that is later than its own.
   *
   * @return done when the threads of its last role have ended
   */
  public CompletableFuture<Void> follow(long term) throws IOException {
    return server.changeToFollowerAndPersistMetadata(term, false, REASON);
  }

  /** Whether Raft's rule for votes allows this one. It does not ask who the voters are. */
  public boolean mayVote(RaftPeerId candidate, long term, TermIndex candidateLastEntry) {
    synchronized (server) {
      RaftPeerId voted = state.getVotedFor();
      boolean free = voted == null || voted.toString().isEmpty() || voted.equals(candidate);
      return (term > state.getCurrentTerm() || (term == state.getCurrentTerm() && free))
          && isNotAheadOf(candidateLastEntry);
    }
  }

  public boolean isNotAheadOf(TermIndex candidateLastEntry) {
    return ServerState.compareLog(state.getLastEntry(), candidateLastEntry) <= 0;
  }

  /** Votes if it is a follower and may, and writes that down. The folder is not synced. */
  public boolean vote(RaftPeerId candidate, long term, TermIndex candidateLastEntry)
      throws IOException {
    synchronized (server) {
      if (!server.getInfo().isFollower() || !mayVote(candidate, term, candidateLastEntry)) {
        return false;
      }
      state.updateCurrentTerm(term);
      state.grantVote(candidate);
      state.persistMetadata();
      server.updateLastRpcTime(FollowerState.UpdateType.REQUEST_VOTE);
      return true;
    }
  }

  /** Writes the term and the vote down, unless they are. The folder is not synced. */
  public void storeTerm() throws IOException {
    synchronized (server) {
      state.persistMetadata();
    }
  }

  public void forgetLeader() {
    state.setLeader(null, REASON);
  }

  /** Puts those of the entries in force that are configurations and are in the log. */
  public void restoreConfigurations(List<LogEntryProto> entries) {
    for (LogEntryProto entry : entries) {
      if (entry.hasConfigurationEntry() && state.getLog().contains(TermIndex.valueOf(entry))) {
        state.setRaftConf(LogProtoUtils.toRaftConfiguration(entry));
      }
    }
  }
}
