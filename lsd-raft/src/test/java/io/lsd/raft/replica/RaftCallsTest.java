package io.lsd.raft.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.lsd.raft.admin.Handshake;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.member.Members;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeerServer;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto.AppendResult;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcReplyProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.ProtoUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The test plays the other replicas of a real one. */
class RaftCallsTest {
  private static final String LEADER = "0-aaaaaaaaaaaaaaaa-1";
  private static final String OTHER = "0-bbbbbbbbbbbbbbbb-1";
  private static final Map<String, String> OLD_GROUP =
      Map.of(LEADER, "127.0.0.1:3", OTHER, "127.0.0.1:5");

  @TempDir Path directory;

  private static RaftRpcRequestProto from(String id) {
    return RaftRpcRequestProto.newBuilder()
        .setRequestorId(ByteString.copyFromUtf8(id))
        .setReplyId(ByteString.copyFromUtf8(Lone.ID))
        .setRaftGroupId(ProtoUtils.toRaftGroupIdProtoBuilder(ReplicaFolder.GROUP))
        .build();
  }

  /** The first entry of a log, as it is sent to a replica that is not in the group yet. */
  private static AppendEntriesRequestProto firstEntry(long term) {
    RaftConfigurationProto.Builder group =
        RaftConfigurationProto.newBuilder()
            .addAllPeers(ProtoUtils.toRaftPeerProtos(Voters.peers(OLD_GROUP)));
    return AppendEntriesRequestProto.newBuilder()
        .setServerRequest(from(LEADER))
        .setLeaderTerm(term)
        .setLeaderCommit(-1)
        .setInitializing(true)
        .addEntries(
            LogEntryProto.newBuilder().setTerm(term).setIndex(0).setConfigurationEntry(group))
        .build();
  }

  private static boolean votes(Replica replica, String candidate, boolean preVote, long lastIndex)
      throws IOException {
    RequestVoteRequestProto request =
        RequestVoteRequestProto.newBuilder()
            .setServerRequest(from(candidate))
            .setPreVote(preVote)
            .setCandidateTerm(preVote ? 1 : 2)
            .setCandidateLastEntry(TermIndexProto.newBuilder().setTerm(1).setIndex(lastIndex))
            .build();
    return RequestVoteReplyProto.parseFrom(replica.incoming().vote(request))
        .getServerReply()
        .getSuccess();
  }

  @Test
  void aNewcomerVotesWhenTheLeaderThatAddedItHasDied() throws IOException {
    try (Lone lone = new Lone(directory, Map.of())) {
      lone.replica.incoming().append(firstEntry(1)).join();

      await().until(() -> votes(lone.replica, OTHER, true, 1));
      assertThat(votes(lone.replica, OTHER, false, 1)).isTrue();
      assertThat(votes(lone.replica, LEADER, false, 1)).isFalse();
    }
  }

  @Test
  void anEntryThatCouldNotBeSyncedIsNotAcknowledgedWhenItComesAgain() throws IOException {
    try (Lone lone = new Lone(directory, Map.of())) {
      lone.replica.incoming().append(firstEntry(1)).join();
      Path away = Files.move(lone.folder.log(), directory.resolve("away"));
      AppendEntriesRequestProto second =
          firstEntry(1).toBuilder()
              .setPreviousLog(TermIndexProto.newBuilder().setTerm(1).setIndex(0))
              .setEntries(0, firstEntry(1).getEntries(0).toBuilder().setIndex(1))
              .build();

      for (int copy = 0; copy < 2; copy++) {
        assertThat(catchThrowable(() -> lone.replica.incoming().append(second).join())).isNotNull();
      }
      assertThat(lone.failures).first().asString().contains("cannot write to");
      lone.failures.clear();
      Files.move(away, lone.folder.log());
    }
  }

  @Test
  void aDeposedLeaderLearnsNothingFromAskingAReplicaToCatchUp() throws IOException {
    try (Lone lone = new Lone(directory, Map.of())) {
      lone.replica.incoming().append(firstEntry(2)).join();

      assertThat(lone.replica.catchUp(new CheckpointFetch.Order(Lone.ID, 2, "127.0.0.1:3", 0)))
          .isEqualTo(-1);
      assertThatThrownBy(
              () -> lone.replica.catchUp(new CheckpointFetch.Order(Lone.ID, 1, "127.0.0.1:3", 0)))
          .hasMessageContaining("later term");
    }
  }

  @Test
  void aFollowerWhoseFirstEntryIsUnknownIsNotToldThatItIsCommitted() throws IOException {
    String address = Members.freeAddress();
    Endpoint own = Endpoint.parse(address);
    List<AppendEntriesRequestProto> toOther = new CopyOnWriteArrayList<>();
    try (PeerServer followers = new PeerServer(own.withPort(own.port() + 1), Access.OPEN)) {
      followers.serve(
          () ->
              (operation, request) ->
                  CompletableFuture.completedFuture(answer(operation, request, toOther)),
          failure -> {});
      try (Lone lone =
          new Lone(directory, Map.of(Lone.ID, Lone.ADDRESS, LEADER, address, OTHER, address))) {
        lone.leadershipAfter(0);
        toOther.clear();
        await().until(() -> toOther.size() > 1);
      }
    }
    assertThat(toOther)
        .allMatch(request -> !request.hasPreviousLog() && request.getLeaderCommit() == -1);
  }

  /** One follower agrees to everything, and the other fails each append. */
  private static byte[] answer(
      Operation operation, byte[] request, List<AppendEntriesRequestProto> toOther)
      throws IOException {
    if (operation == Operation.GREET) {
      return Handshake.OUTSIDER.greeting();
    }
    RaftRpcReplyProto.Builder yes = RaftRpcReplyProto.newBuilder().setSuccess(true);
    if (operation == Operation.VOTE) {
      yes.setReplyId(RequestVoteRequestProto.parseFrom(request).getServerRequest().getReplyId());
      return RequestVoteReplyProto.newBuilder().setServerReply(yes).build().toByteArray();
    }
    AppendEntriesRequestProto append = AppendEntriesRequestProto.parseFrom(request);
    if (append.getServerRequest().getReplyId().toStringUtf8().equals(OTHER)) {
      toOther.add(append);
      throw new IOException("not now");
    }
    return AppendEntriesReplyProto.newBuilder()
        .setServerReply(yes)
        .setResult(AppendResult.SUCCESS)
        .build()
        .toByteArray();
  }
}
