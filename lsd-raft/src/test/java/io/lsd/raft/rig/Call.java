package io.lsd.raft.rig;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;

/**
 * A call from one member to another. At most one of the two requests is not null.
 *
 * @param kind its byte on the wire
 */
record Call(
    Node from, Node to, int kind, AppendEntriesRequestProto append, RequestVoteRequestProto vote) {
  private static final int GREET = 0;
  private static final int VOTE = 3;
  private static final int APPEND = 4;
  private static final int ELECT = 5;

  static Call of(Node from, Node to, byte[] frame) throws IOException {
    int kind = kindOf(frame);
    return new Call(
        from,
        to,
        kind,
        kind == APPEND ? AppendEntriesRequestProto.parseFrom(contentOf(frame)) : null,
        kind == VOTE ? RequestVoteRequestProto.parseFrom(contentOf(frame)) : null);
  }

  static int kindOf(byte[] frame) {
    return frame[Integer.BYTES];
  }

  static byte[] contentOf(byte[] frame) {
    return Arrays.copyOfRange(frame, Integer.BYTES + 1, frame.length - Integer.BYTES);
  }

  boolean isGreeting() {
    return kind == GREET;
  }

  boolean hasEntries() {
    return append != null && append.getEntriesCount() > 0;
  }

  List<LogEntryProto> configurations() {
    return append == null
        ? List.of()
        : append.getEntriesList().stream().filter(LogEntryProto::hasConfigurationEntry).toList();
  }

  /** A request for a real vote, or a handover. */
  boolean endsATerm() {
    return kind == ELECT || (vote != null && !vote.getPreVote());
  }

  boolean isOfAnElection() {
    return kind == ELECT || kind == VOTE;
  }
}
