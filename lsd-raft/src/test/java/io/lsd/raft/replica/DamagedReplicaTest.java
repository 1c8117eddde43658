package io.lsd.raft.replica;

import static io.lsd.raft.replica.Calls.A;
import static io.lsd.raft.replica.Calls.B;
import static io.lsd.raft.replica.Calls.acknowledges;
import static io.lsd.raft.replica.Calls.append;
import static io.lsd.raft.replica.Calls.at;
import static io.lsd.raft.replica.Calls.voters;
import static io.lsd.raft.replica.Calls.votes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.lsd.raft.log.Applier;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.apache.ratis.util.LifeCycle;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A member outlives damage to a store, so its replica must not hold the partition up. */
class DamagedReplicaTest {
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  @TempDir Path directory;
  private final Others others = new Others();
  private final Map<String, String> group = others.with(A, B);
  private Lone lone;
  private Replica replica;
  private boolean closed;

  @BeforeEach
  void open() throws IOException {
    lone = new Lone(directory, group);
    replica = lone.replica;
  }

  @AfterEach
  void stop() {
    close();
    replica.replicaContext.dialer().close();
    CodeInjectionForTesting.remove(DiskPoint.INJECTION);
    others.close();
  }

  private void close() {
    if (!closed) {
      closed = true;
      assertTimeoutPreemptively(PATIENCE, replica::close);
    }
  }

  private DamagedDataException damage() {
    return new DamagedDataException(lone.folder.store(), "a block does not match its checksum");
  }

  /** As RocksDB refuses writes once a compaction has met damage. Only the first write fails. */
  private void failAWrite(Runnable before) {
    CodeInjectionForTesting.put(
        DiskPoint.INJECTION,
        (id, reached, none) -> {
          if (reached == DiskPoint.STORE && lone.failures.isEmpty()) {
            before.run();
            throw damage();
          }
          return true;
        });
  }

  private boolean takesCommitted(long index) {
    AppendEntriesRequestProto entry =
        append(A, 1, index == 0 ? null : at(1, index - 1), voters(1, index, group));
    return acknowledges(replica, entry.toBuilder().setLeaderCommit(index).build());
  }

  /** It is elected, fails, and is no longer the leader of that term. */
  private void assertGivesUpItsTerm() {
    others.voting = true;
    await().atMost(PATIENCE).until(() -> !lone.failures.isEmpty());
    others.voting = false;
    await().atMost(PATIENCE).until(() -> !replica.division().getInfo().isLeader());
  }

  @Test
  void aLeaderThatCannotReadItsRecordsStepsDown() {
    byte[] roster = (ReplicaStore.OWN_RECORD + "roster").getBytes(UTF_8);
    replica.store.write(changes -> changes.record(roster, new byte[] {'?'}));
    assertGivesUpItsTerm();
  }

  @Test
  void aLeaderWhosePartitionHasStoppedStepsDown() {
    others.voting = true;
    lone.leadershipAfter(0)
        .hosted()
        .eventLoop()
        .execute(
            () -> {
              throw damage();
            });
    assertGivesUpItsTerm();
  }

  @Test
  void aFollowerWhoseStoreRefusesWritesGoesOnTakingEntriesAndVoting() throws IOException {
    failAWrite(() -> {});
    assertThat(takesCommitted(0)).isTrue();
    await().until(() -> !lone.failures.isEmpty());

    assertThat(takesCommitted(1)).isTrue();
    await().until(() -> replica.division().getInfo().getLastAppliedIndex() == 1);
    assertThat(votes(replica, B, 2, at(1, 1))).isTrue();
    // A later entry would hide that the store lacks an earlier one.
    assertThat(new Applier(replica.store).position().index()).isNegative();
  }

  @Test
  void aReplicaWhoseStoreLacksEntriesNeverServes() {
    failAWrite(() -> {});
    assertGivesUpItsTerm();
    assertThat(replica.leadership()).isNull();
    assertThat(replica.tenure.hasResigned(1)).isTrue();
  }

  @Test
  void aReplicaClosesAlthoughAWriteFailsMeanwhile() {
    CompletableFuture<Void> writing = new CompletableFuture<>();
    failAWrite(
        () -> {
          writing.complete(null);
          await()
              .until(
                  () ->
                      replica.division().getInfo().getLifeCycleState() == LifeCycle.State.CLOSING);
        });
    assertThat(takesCommitted(0)).isTrue();
    writing.join();
    close();
    assertThat(lone.failures).hasSize(1);
  }
}
