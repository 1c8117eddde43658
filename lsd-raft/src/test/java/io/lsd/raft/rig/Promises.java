package io.lsd.raft.rig;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.server.protocol.TermIndex;

/**
 * Checks Raft's rules on the replies themselves. A broken one loses a commit only if several more
 * calls have bad luck, so it shows here far sooner. Thread-safe.
 */
final class Promises {
  private record InTerm(String replica, long term) {}

  private record Vote(String candidate, TermIndex last) {}

  private final Journal journal;
  private final Map<Long, String> leaders = new HashMap<>();
  private final Map<InTerm, Vote> votes = new HashMap<>();
  private final Map<InTerm, TermIndex> acknowledged = new HashMap<>();

  Promises(Journal journal) {
    this.journal = journal;
  }

  synchronized void see(Call call, byte[] reply) throws IOException {
    if (call.append() != null) {
      appended(call, AppendEntriesReplyProto.parseFrom(reply));
    } else if (call.vote() != null
        && !call.vote().getPreVote()
        && RequestVoteReplyProto.parseFrom(reply).getServerReply().getSuccess()) {
      voted(call, call.vote());
    }
  }

  private void appended(Call call, AppendEntriesReplyProto reply) {
    AppendEntriesRequestProto request = call.append();
    long term = request.getLeaderTerm();
    String leader = request.getServerRequest().getRequestorId().toStringUtf8();
    if (!leaders.computeIfAbsent(term, unused -> leader).equals(leader)) {
      journal.violation("term %d has two leaders", term);
    }
    if (call.hasEntries() && reply.getResult() == AppendEntriesReplyProto.AppendResult.SUCCESS) {
      String follower = request.getServerRequest().getReplyId().toStringUtf8();
      acknowledged.merge(
          new InTerm(follower, term),
          TermIndex.valueOf(request.getEntries(request.getEntriesCount() - 1)),
          (one, other) -> one.compareTo(other) > 0 ? one : other);
      compare(call.to(), follower, term);
    }
  }

  private void voted(Call call, RequestVoteRequestProto request) {
    String voter = request.getServerRequest().getReplyId().toStringUtf8();
    long term = request.getCandidateTerm();
    Vote vote =
        new Vote(
            request.getServerRequest().getRequestorId().toStringUtf8(),
            TermIndex.valueOf(request.getCandidateLastEntry()));
    if (!votes.computeIfAbsent(new InTerm(voter, term), unused -> vote).equals(vote)) {
      journal.violation("%s voted twice in term %d", call.to(), term);
    }
    compare(call.to(), voter, term - 1);
  }

  /** Between one term and the next, no leader can have taken the entry out of its log. */
  private void compare(Node node, String replica, long term) {
    TermIndex entry = acknowledged.get(new InTerm(replica, term));
    Vote vote = votes.get(new InTerm(replica, term + 1));
    if (entry != null && vote != null && vote.last().compareTo(entry) < 0) {
      journal.violation(
          "%s acknowledged entry %s, and voted in term %d for a log that ends at %s",
          node, entry, term + 1, vote.last());
    }
  }
}
