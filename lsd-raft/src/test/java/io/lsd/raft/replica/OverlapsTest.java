package io.lsd.raft.replica;

import static io.lsd.raft.replica.Calls.A;
import static io.lsd.raft.replica.Calls.B;
import static io.lsd.raft.replica.Calls.acknowledges;
import static io.lsd.raft.replica.Calls.append;
import static io.lsd.raft.replica.Calls.at;
import static io.lsd.raft.replica.Calls.voters;
import static io.lsd.raft.replica.Calls.votes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Calls that reach a follower at the same time, twice, or out of order. */
class OverlapsTest {
  @TempDir Path directory;
  private final Others others = new Others();
  private final Map<String, String> group = others.with(A, B);
  private Lone lone;
  private Replica replica;

  @BeforeEach
  void follow() throws IOException {
    lone = new Lone(directory, group);
    replica = lone.replica;
    assertThat(acknowledges(replica, append(A, 1, null, voters(1, 0, group)))).isTrue();
  }

  @AfterEach
  void stop() throws IOException {
    lone.close();
    others.close();
  }

  private static void soon(BooleanSupplier condition) {
    await().pollInterval(Duration.ofMillis(2)).until(condition::getAsBoolean);
  }

  /** Ratis has accepted the entry's term, and waits for its own pre-vote before it appends. */
  private CompletableFuture<Boolean> entryDuringPreVote() {
    soon(() -> !others.ballots.isEmpty());
    CompletableFuture<Boolean> acknowledged =
        CompletableFuture.supplyAsync(
            () -> acknowledges(replica, append(A, 1, at(1, 0), voters(1, 1, group))),
            task -> new Thread(task).start());
    soon(() -> replica.hasLeader() || acknowledged.isDone());
    return acknowledged;
  }

  @Test
  void aFollowerNeverBothAcknowledgesAnEntryAndVotesForACandidateWithoutIt() throws IOException {
    CompletableFuture<Boolean> acknowledged = entryDuringPreVote();

    boolean voted = votes(replica, B, 2, at(1, 0));

    assertThat(voted && acknowledged.join()).isFalse();
  }

  @Test
  void aFollowerThatIsHandedThePartitionStandsWithAllThatItAcknowledges() throws IOException {
    CompletableFuture<Boolean> acknowledged = entryDuringPreVote();

    replica
        .incoming()
        .elect(
            StartLeaderElectionRequestProto.newBuilder()
                .setServerRequest(Calls.from(A))
                .setLeaderLastEntry(at(1, 0))
                .build());

    soon(() -> others.ballots.stream().anyMatch(ballot -> !ballot.getPreVote()));
    long least = acknowledged.join() ? 1 : 0;
    assertThat(others.ballots)
        .filteredOn(ballot -> !ballot.getPreVote())
        .allMatch(ballot -> ballot.getCandidateLastEntry().getIndex() >= least);
  }

  @Test
  void aLateCopyOfEarlierEntriesDoesNotUndoAChangeOfTheVoters() {
    var early = append(A, 1, at(1, 0), voters(1, 1, group));
    assertThat(acknowledges(replica, early)).isTrue();
    assertThat(acknowledges(replica, append(A, 1, at(1, 1), voters(1, 2, others.with(A)))))
        .isTrue();

    assertThat(acknowledges(replica, early)).isTrue();

    assertThat(Calls.votersOf(replica)).containsExactly(Lone.ID, A);
  }

  @Test
  void aChangeOfTheVotersCountsWhenItReplacesOtherEntries() {
    assertThat(acknowledges(replica, append(A, 1, at(1, 0), voters(1, 1, group)))).isTrue();

    assertThat(acknowledges(replica, append(B, 2, at(1, 0), voters(2, 1, others.with(B)))))
        .isTrue();

    assertThat(Calls.votersOf(replica)).containsExactly(Lone.ID, B);
  }

  @Test
  void aTermThatCouldNotBeStoredIsStoredBeforeItsEntriesAreAcknowledged() throws IOException {
    Path obstacle = Files.createDirectories(lone.folder.log().resolve("raft-meta.tmp/in-the-way"));
    assertThatThrownBy(() -> votes(replica, B, 2, at(1, 0))).isInstanceOf(IOException.class);
    Directories.delete(obstacle.getParent());
    lone.failures.clear();

    assertThat(acknowledges(replica, append(B, 2, at(1, 0), voters(2, 1, group)))).isTrue();

    assertThat(lone.folder.log().resolve("raft-meta")).content().contains("term=2");
  }
}
