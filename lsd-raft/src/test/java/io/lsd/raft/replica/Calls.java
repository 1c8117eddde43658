package io.lsd.raft.replica;

import io.lsd.raft.log.ReplicaFolder;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.ProtoUtils;

/** The Raft calls with which a test plays the other replicas of a {@link Lone} one. */
final class Calls {
  static final String A = "0-aaaaaaaaaaaaaaaa-1";
  static final String B = "0-bbbbbbbbbbbbbbbb-1";
  static final String C = "0-cccccccccccccccc-1";

  private Calls() {}

  static RaftRpcRequestProto from(String id) {
    return RaftRpcRequestProto.newBuilder()
        .setRequestorId(ByteString.copyFromUtf8(id))
        .setReplyId(ByteString.copyFromUtf8(Lone.ID))
        .setRaftGroupId(ProtoUtils.toRaftGroupIdProtoBuilder(ReplicaFolder.GROUP))
        .build();
  }

  static TermIndexProto at(long term, long index) {
    return TermIndexProto.newBuilder().setTerm(term).setIndex(index).build();
  }

  static LogEntryProto voters(long term, long index, Map<String, String> group) {
    return change(term, index, Map.of(), group);
  }

  static LogEntryProto change(
      long term, long index, Map<String, String> old, Map<String, String> next) {
    return LogEntryProto.newBuilder()
        .setTerm(term)
        .setIndex(index)
        .setConfigurationEntry(
            RaftConfigurationProto.newBuilder()
                .addAllOldPeers(ProtoUtils.toRaftPeerProtos(Voters.peers(old)))
                .addAllPeers(ProtoUtils.toRaftPeerProtos(Voters.peers(next))))
        .build();
  }

  /** Nothing is committed. The previous entry is null at the start of the log. */
  static AppendEntriesRequestProto append(
      String leader, long term, TermIndexProto previous, LogEntryProto... entries) {
    AppendEntriesRequestProto.Builder request =
        AppendEntriesRequestProto.newBuilder()
            .setServerRequest(from(leader))
            .setLeaderTerm(term)
            .setLeaderCommit(-1)
            .addAllEntries(Arrays.asList(entries));
    return (previous == null ? request : request.setPreviousLog(previous)).build();
  }

  static boolean acknowledges(Replica replica, AppendEntriesRequestProto request) {
    try {
      return AppendEntriesReplyProto.parseFrom(replica.incoming().append(request).join())
              .getResult()
          == AppendEntriesReplyProto.AppendResult.SUCCESS;
    } catch (IOException | CompletionException refused) {
      return false;
    }
  }

  static RequestVoteReplyProto ask(
      Replica replica, String candidate, boolean preVote, long term, TermIndexProto last)
      throws IOException {
    return RequestVoteReplyProto.parseFrom(
        replica
            .incoming()
            .vote(
                RequestVoteRequestProto.newBuilder()
                    .setServerRequest(from(candidate))
                    .setPreVote(preVote)
                    .setCandidateTerm(term)
                    .setCandidateLastEntry(last)
                    .build()));
  }

  static boolean votes(Replica replica, String candidate, long term, TermIndexProto last)
      throws IOException {
    return ask(replica, candidate, false, term, last).getServerReply().getSuccess();
  }

  static boolean wouldVote(Replica replica, String candidate, long term, TermIndexProto last)
      throws IOException {
    return ask(replica, candidate, true, term, last).getServerReply().getSuccess();
  }

  static List<String> votersOf(Replica replica) {
    return List.copyOf(replica.voters().addresses().keySet());
  }
}
