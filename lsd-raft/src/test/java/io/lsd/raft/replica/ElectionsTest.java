package io.lsd.raft.replica;

import static io.lsd.raft.replica.Calls.A;
import static io.lsd.raft.replica.Calls.B;
import static io.lsd.raft.replica.Calls.C;
import static io.lsd.raft.replica.Calls.acknowledges;
import static io.lsd.raft.replica.Calls.append;
import static io.lsd.raft.replica.Calls.at;
import static io.lsd.raft.replica.Calls.voters;
import static io.lsd.raft.replica.Calls.votes;
import static io.lsd.raft.replica.Calls.wouldVote;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The replica with the latest log can be elected, whatever its leader's death has left undone. */
class ElectionsTest {
  @TempDir Path directory;
  private final Others others = new Others();

  @AfterEach
  void stop() {
    others.close();
  }

  @Test
  void aReplicaVotesOnceATermForACandidateThatJoinedWhileItWasAway() throws IOException {
    Map<String, String> old = others.with(A, B);
    try (Lone lone = new Lone(directory, old)) {
      Replica replica = lone.replica;
      assertThat(acknowledges(replica, append(A, 1, null, voters(1, 0, old), voters(1, 1, old))))
          .isTrue();

      await().until(() -> wouldVote(replica, C, 1, at(1, 9)));
      assertThat(wouldVote(replica, C, 1, at(1, 0))).isFalse();
      assertThat(votes(replica, C, 2, at(1, 0))).isFalse();
      assertThat(votes(replica, C, 2, at(1, 9))).isTrue();
      assertThat(votes(replica, B, 2, at(1, 9))).isFalse();
      assertThat(lone.folder.log().resolve("raft-meta"))
          .content()
          .contains("term=2", "votedFor=" + C);
    }
  }

  @Test
  void aReplicaThatHasALeaderEncouragesNoOtherCandidate() throws IOException {
    others.voting = true;
    try (Lone lone = new Lone(directory, others.with(A, B))) {
      long term = lone.leadershipAfter(0).term();

      await().until(() -> !wouldVote(lone.replica, C, term, at(term + 9, 9)));
    }
  }

  @Test
  void theVoteOfAFounderThatHasNoEntryYetCounts() throws IOException {
    try (Lone lone = new Lone(directory, others.with(A, B))) {
      RequestVoteReplyProto reply = Calls.ask(lone.replica, B, false, 2, at(1, 9));

      assertThat(reply.getServerReply().getSuccess()).isTrue();
      // A candidate drops a vote whose last entry is that of an empty log.
      assertThat(reply.getLastEntry().getIndex()).isNotNegative();
    }
  }

  @Test
  void aNewcomerStandsOnceItsLogHasTheEntryThatAddsIt() throws IOException {
    Map<String, String> old = others.without(A, B, C);
    try (Lone lone = new Lone(directory, Map.of())) {
      AppendEntriesRequestProto adding =
          append(A, 1, null, voters(1, 0, old), Calls.change(1, 1, old, others.with(A, B, C)));
      assertThat(acknowledges(lone.replica, adding.toBuilder().setInitializing(true).build()))
          .isTrue();

      others.voting = true;
      await().until(() -> lone.replica.leadership() != null);
    }
  }

  @Test
  void aLeaverGetsTheEntryThatRemovesItOnlyAfterThoseThatStay() throws IOException {
    others.voting = true;
    try (Lone lone = new Lone(directory, others.with(A, B, C))) {
      Replica replica = lone.replica;
      lone.leadershipAfter(0);
      await().until(() -> replica.voters().isUp(A) && replica.voters().isUp(B));
      others.accepted = request -> Others.addressee(request).equals(C) || !removes(request);
      CompletableFuture<Throwable> removal =
          CompletableFuture.supplyAsync(
              () -> catchThrowable(() -> replica.voters().remove(C)),
              task -> new Thread(task).start());

      await().until(() -> removalsSentTo(A) > 2);
      assertThat(removalsSentTo(C)).isZero();

      // Three of the four old voters are now the leader, A and the leaver.
      others.accepted = request -> !Others.addressee(request).equals(B);
      assertThat(removal.join()).isNull();
      assertThat(Calls.votersOf(replica)).containsExactly(Lone.ID, A, B);
    }
  }

  private static boolean removes(AppendEntriesRequestProto request) {
    return request.getEntriesList().stream()
        .anyMatch(entry -> entry.getConfigurationEntry().getOldPeersCount() > 0);
  }

  private long removalsSentTo(String id) {
    return others.appends.stream()
        .filter(request -> Others.addressee(request).equals(id) && removes(request))
        .count();
  }

  @Test
  void aLeaderMovesOnToTheLaterTermOfAReplicaThatItWantsToCatchUp() throws IOException {
    try (Lone lone = new Lone(directory, others.with())) {
      long term = lone.leadershipAfter(0).term();
      others.voting = true;
      others.term = 1000;

      assertThat(catchThrowable(() -> lone.replica.askToCatchUp(A, others.address, term)))
          .isInstanceOf(IOException.class);

      await().until(() -> lone.replica.term() > 1000);
    }
  }
}
