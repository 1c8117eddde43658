package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.admin.Mover;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.server.directory.Directories;
import io.lsd.server.identity.WrongDirectoryException;
import io.lsd.server.node.Endpoint;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MovesTest {
  @TempDir Path directory;

  /** Each member has the folders of the replicas that it should hold, and nothing on its way. */
  private static void assertTidy(Members members) {
    Members.eventually(
        () -> {
          for (int member : members.running()) {
            MemberState state = MemberDirectory.read(members.data(member));
            List<String> wanted =
                IntStream.range(0, state.roster().partitions().size())
                    .filter(
                        partition -> state.roster().assignment(partition, state.id()).isPresent())
                    .mapToObj(partition -> "partition-" + partition)
                    .toList();
            assertThat(Directories.names(members.data(member)))
                .filteredOn(name -> name.startsWith("partition-"))
                .isEqualTo(wanted);
            for (String folder : wanted) {
              assertThat(Directories.names(members.data(member).resolve(folder)))
                  .containsExactly("raft", "store");
            }
          }
        });
  }

  @Test
  void everyFirstDiskIsReplacedUnderTransfers() throws IOException {
    try (Ballast ballast = new Ballast();
        Members members = Members.three(directory, Engine.OCC_LSD, 2);
        Database idle = members.connect();
        Transfers transfers = new Transfers(members.connect())) {
      Ballast.write(members);

      members.halt(0);
      Directories.delete(members.data(0));
      int inPlace = members.join(members.address(0));
      members.awaitHealthy();

      members.halt(1);
      members.join(Members.freeAddress());
      assertThat(members.remove(1))
          .hasSize(2)
          .allMatch(line -> line.contains("off " + members.address(1)));

      assertThatThrownBy(() -> members.start(1))
          .isInstanceOf(WrongDirectoryException.class)
          .hasMessageContaining("removed from the cluster");

      for (int live : List.of(2, inPlace)) {
        members.join(Members.freeAddress());
        members.remove(live);
        assertThat(members.member(live).end().join()).isEmpty();
        members.halt(live);
        assertThat(Directories.names(members.data(live))).containsExactly("lock", "member");
        transfers.awaitProgress();
      }

      members.awaitHealthy();
      assertTidy(members);
      Ballast.assertWhole(members);
      assertThat(members.survey().members())
          .hasSize(3)
          .doesNotContain(members.address(0), members.address(1), members.address(2));
      assertThat(idle.run(tx -> tx.get(Key.of("transfer", 1))).isPresent()).isTrue();

      assertThatThrownBy(() -> members.start(2))
          .isInstanceOf(WrongDirectoryException.class)
          .hasMessageContaining("removed from the cluster");
    }
  }

  @Test
  void balancingSpreadsReplicasAndLeadersAndChangesTheirNumber() {
    try (Members members = Members.three(directory, Engine.OCC, 4);
        Transfers transfers = new Transfers(members.connect())) {
      members.join(Members.freeAddress());
      assertThat(members.balance(null)).hasSize(3);
      assertThat(members.running())
          .allSatisfy(
              member ->
                  assertThat(MemberDirectory.read(members.data(member)).replicas()).hasSize(3));
      assertThat(IntStream.range(0, 4).map(members::leader)).doesNotHaveDuplicates();
      assertThat(members.balance(null)).containsExactly("no further replica has to move");

      for (int replicas : List.of(1, 4)) {
        members.balance(replicas);
        transfers.awaitProgress();
        assertThat(members.running())
            .allSatisfy(
                member ->
                    assertThat(MemberDirectory.read(members.data(member)).replicas())
                        .hasSize(replicas));
      }
      assertTidy(members);
    }
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMoveEndsHealthyWhoeverStopsAtEachStep(boolean leaderStops) {
    stopDuringMoves(
        leaderStops,
        "has the roster",
        "Fetching partition",
        "Fetched partition",
        "has a new replica",
        "no longer has its replica");
  }

  @Test
  void aMoveEndsHealthyWhenTheNewcomerStopsWhileItFetches() {
    stopDuringMoves(false, "Fetching partition");
  }

  /** A step is a line of the log. The mover only watches, so it is interrupted at each. */
  private void stopDuringMoves(boolean leaderStops, String... steps) {
    try (Ballast ballast = new Ballast();
        LogLines log = new LogLines();
        Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Transfers transfers = new Transfers(members.connect())) {
      Ballast.write(members);
      for (String step : steps) {
        int leader = members.leader(0);
        int leaver =
            members.running().stream().filter(member -> member != leader).findFirst().orElseThrow();
        int newcomer = members.join(Members.freeAddress());
        Members.eventually(
            () ->
                assertThat(members.survey().reports().values())
                    .hasSize(4)
                    .allMatch(report -> report.members().size() == 4));
        CompletableFuture<Void> reached = log.next(step);
        Thread mover = new Thread(() -> catchThrowable(() -> members.remove(leaver)));
        mover.start();
        reached.join();
        mover.interrupt();
        int victim = leaderStops ? leader : newcomer;
        members.halt(victim);
        PartitionThreads.join(mover);
        members.start(victim);

        members.awaitHealthy();
        members.remove(leaver);
        members.member(leaver).end().join();
        members.halt(leaver);
        members.awaitHealthy();
        transfers.awaitProgress();
      }
      assertTidy(members);
      Ballast.assertWhole(members);
    }
  }

  @Test
  void aChangeThatTheClusterCannotMakeIsRefusedAndItServesOn() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Transfers transfers = new Transfers(members.connect())) {
      assertThatThrownBy(() -> members.remove(0))
          .hasMessageContaining("there would be 2 members for 3 replicas");
      assertThatThrownBy(() -> members.balance(4))
          .hasMessageContaining("3 members can hold 1 to 3 replicas");
      assertThatThrownBy(
              () -> members.move(mover -> mover.remove("127.0.0.1:1"), members.options()))
          .hasMessageContainingAll("is not a member", members.address(0));

      Path fresh = directory.resolve("fresh");
      MemberSettings twin =
          new MemberSettings(
              fresh,
              null,
              Endpoint.parse(Members.freeAddress()),
              Endpoint.parse(members.address(1)),
              null,
              List.of(members.address(0)),
              Access.OPEN,
              null,
              false,
              null);
      assertThatThrownBy(() -> Member.start(twin))
          .hasMessageContaining("the member at " + members.address(1) + " is up");
      assertThat(fresh).doesNotExist();

      members.halt(2);
      members.leader(0);
      assertThatThrownBy(() -> members.balance(null))
          .hasMessageContaining("members are down: " + members.address(2));
      transfers.awaitProgress();
    }
  }

  @Test
  void aMoveToAMemberThatDiesIsTakenBackByRemovingThatMember() {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Transfers transfers = new Transfers(members.connect())) {
      int newcomer = members.join(Members.freeAddress());
      Mover.Listener killer =
          new Mover.Listener() {
            @Override
            public void say(String line) {
              members.halt(newcomer);
            }

            @Override
            public void progress(int stepsDone, int steps, long bytesDone, long bytes) {}
          };
      try (Mover mover =
          new Mover(
              members.addresses(), members.options().withDeadline(Duration.ofSeconds(2)), killer)) {
        assertThatThrownBy(() -> mover.balance(4))
            .hasMessageContainingAll(
                "nothing has moved", members.address(newcomer) + " cannot be added");
      }
      transfers.awaitProgress();

      members.balance(3);
      members.remove(newcomer);
      members.awaitHealthy();
      assertTidy(members);
    }
  }

  @Test
  void twoMoversAtOnceEndInOnePlan() {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 2)) {
      members.join(Members.freeAddress());
      List<CompletableFuture<Throwable>> movers =
          Stream.of(0, 1)
              .map(
                  member ->
                      CompletableFuture.supplyAsync(
                          () -> catchThrowable(() -> members.remove(member)),
                          task -> new Thread(task).start()))
              .toList();

      assertThat(movers.stream().map(CompletableFuture::join).filter(Objects::nonNull))
          .singleElement()
          .asString()
          .contains("2 members for 3 replicas");
      members.awaitHealthy();
      assertThat(members.survey().members()).hasSize(3);
    }
  }
}
