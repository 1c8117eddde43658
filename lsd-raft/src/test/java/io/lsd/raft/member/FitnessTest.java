package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.replica.Leadership;
import io.lsd.server.socket.Access;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Who is made leader, when one member's clock or network is at fault. */
class FitnessTest {
  private static final long HOUR_MILLIS = 3_600_000;

  @TempDir Path directory;

  private static List<Long> terms(Members members, int member, int partitions) {
    return IntStream.range(0, partitions)
        .mapToObj(partition -> members.member(member).replica(partition).term())
        .toList();
  }

  private static void awaitTicks(Members members, int member, int ticks) throws IOException {
    long tick = MemberDirectory.read(members.data(member)).latestRun().tick();
    eventually(
        () ->
            assertThat(MemberDirectory.read(members.data(member)).latestRun().tick())
                .isGreaterThanOrEqualTo(tick + ticks));
  }

  @Test
  @Tag("long")
  void aLeaderWhoseClockJumpsExpiresNothingEarlyAndLeadsNoMore() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 3);
        Database db = members.connect()) {
      Key hold = Group.pinned(0).key("hold");
      db.execute(
          tx -> {
            tx.write(hold, 1);
            tx.expire(hold, Duration.ofMinutes(15));
          });
      int wrong = members.leader(0);
      awaitTicks(members, wrong, 1);
      Leadership leadership = members.member(wrong).leadership(0);

      members.aheadMillis.put(wrong, HOUR_MILLIS);

      assertThat(leadership.hosted().eventLoop().wallMillis())
          .isLessThan(System.currentTimeMillis() + 60_000);
      eventually(() -> assertThat(members.leader(0)).isNotEqualTo(wrong));
      assertThat(members.warnings(wrong)).contains("clock is 3600 s ahead");
      assertThat(members.warnings((wrong + 1) % 3)).isEmpty();
      members.balance(null);
      List<Long> before = terms(members, wrong, 3);
      // With one other member left, it could win each of the elections.
      members.halt((wrong + 1) % 3);
      for (int partition = 0; partition < 3; partition++) {
        assertThat(members.leader(partition)).isEqualTo((wrong + 2) % 3);
        assertThat(terms(members, wrong, 3).get(partition))
            .isLessThanOrEqualTo(before.get(partition) + 1);
      }
      assertThat(db.run(tx -> tx.get(hold)).isPresent()).isTrue();

      members.aheadMillis.remove(wrong);
      eventually(() -> assertThat(members.warnings(wrong)).isEmpty());
    }
  }

  @Test
  @Tag("long")
  void aMemberThatCannotCallTheOthersIsHandedNothingAndSaysWhy() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 3)) {
      members.stop(2);
      members.names.put(
          2,
          host -> {
            throw new UnknownHostException(host);
          });
      members.start(2);
      members.awaitHealthy();
      List<Long> before = terms(members, 2, 3);

      eventually(
          () ->
              assertThat(members.warnings(2))
                  .contains("cannot call " + members.address(0), "host name is unknown"));
      awaitTicks(members, 2, 2);
      assertThat(terms(members, 2, 3)).isEqualTo(before);

      members.names.remove(2);
      eventually(() -> assertThat(IntStream.range(0, 3).map(members::leader)).contains(2));
    }
  }

  /** The wrong clock only decides who wins. */
  @Test
  @Tag("long")
  @SuppressWarnings("try")
  void aLeaderThatHasOnlyACheckpointCatchesUpTheFollowerThatItNeeds() throws IOException {
    try (Ballast ballast = new Ballast();
        Members members = new Members(directory, Engine.OCC_LSD, 5, 1, 5, Access.OPEN).form()) {
      members.lead(0, 0);
      members.halt(1);
      members.halt(2);
      Ballast.write(members);
      members.aheadMillis.put(3, HOUR_MILLIS);
      members.start(1);
      eventually(
          () ->
              assertThat(members.survey().leaderOf(0).orElseThrow().groups().get(0).replicas())
                  .filteredOn(MemberReport.Replica::isHealthy)
                  .hasSize(4));
      members.halt(4);
      members.halt(0);
      members.start(2);

      assertThat(members.leader(0)).isNotEqualTo(3);
      Ballast.assertWhole(members);
    }
  }
}
