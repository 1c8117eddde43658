package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.replica.Replica;
import io.lsd.server.directory.Directories;
import io.lsd.server.socket.Access;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Members whose disks are nearly full, or have been full. */
class FullDiskTest {
  private static final Key KEPT = Key.of("kept");
  private static final Key SPARE = Key.of("spare");

  @TempDir Path directory;

  private static void loseVote(Path data) throws IOException {
    Files.write(MemberDirectory.folder(data, 0).log().resolve("raft-meta"), new byte[0]);
  }

  @Test
  void membersWhoseVotesFullDisksHaveEmptiedStartAgainInLaterTerms() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = members.connect()) {
      db.execute(tx -> tx.write(KEPT, 7));
      long term = members.member(members.leader(0)).leadership(0).term();
      members.close();
      for (int member = 0; member < 3; member++) {
        loseVote(members.data(member));
        members.start(member);
      }

      assertThat(db.run(tx -> tx.get(KEPT)).orElseThrow().asLong()).isEqualTo(7);
      assertThat(members.member(members.leader(0)).leadership(0).term())
          .isGreaterThan(term + MemberState.TERM_LEAP);
    }
  }

  @Test
  void aRestoredVoteLiesBeyondATermThatOnlyTheLostFileHeld() throws IOException {
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form()) {
      members.stop(0);
      long voted = 3 * MemberState.TERM_LEAP;
      try (MemberDirectory data = MemberDirectory.open(members.data(0))) {
        data.admitTerm(voted);
      }
      loseVote(members.data(0));
      members.start(0);

      assertThat(members.member(members.leader(0)).leadership(0).term()).isGreaterThan(voted);
    }
  }

  @Test
  @SuppressWarnings("try")
  void writesGoOnWhileAMajorityHasRoomAndThenOnlyReadsAndDeletesDo() throws IOException {
    try (SmallDisks disks = new SmallDisks();
        Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = members.connect()) {
      int first = members.leader(0);
      SmallDisks.fill(members.data(first));
      eventually(() -> assertThat(members.leader(0)).isNotEqualTo(first));
      db.execute(tx -> tx.write(KEPT, 7));
      db.execute(tx -> tx.write(SPARE, 1));
      assertThat(members.warnings(first)).contains("nearly full");

      int follower = 3 - first - members.leader(0);
      SmallDisks.fill(members.data(follower));
      eventually(
          () ->
              assertThatThrownBy(() -> db.execute(tx -> tx.write(SPARE, 2)))
                  .hasMessageContaining("nearly full"));
      db.execute(tx -> tx.delete(SPARE));
      assertThat(db.run(tx -> tx.get(SPARE)).isEmpty()).isTrue();
      assertThat(db.run(tx -> tx.get(KEPT)).orElseThrow().asLong()).isEqualTo(7);

      SmallDisks.makeRoom(members.data(follower));
      eventually(
          () ->
              assertThatCode(() -> db.execute(tx -> tx.write(SPARE, 3)))
                  .doesNotThrowAnyException());
    }
  }

  @Test
  @SuppressWarnings("try")
  void aFollowerThatIsOutOfRoomGetsEntriesOnlyWhenAMajorityNeedsIt() throws IOException {
    try (SmallDisks disks = new SmallDisks();
        Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = members.connect()) {
      int leader = members.leader(0);
      int follower = (leader + 1) % 3;
      Replica leading = members.member(leader).replica(0);
      String id = members.member(follower).replica(0).id();
      SmallDisks.fill(members.data(follower));
      eventually(
          () -> {
            db.execute(tx -> tx.write(KEPT, 7));
            assertThat(leading.voters().lag(id)).isGreaterThan(30);
            assertThat(leading.voters().isUp(id)).isTrue();
          });
      db.execute(tx -> tx.write(SPARE, 1));

      members.halt((leader + 2) % 3);
      db.execute(tx -> tx.delete(SPARE));
      assertThat(db.get(SPARE)).isEmpty();
      assertThat(db.get(KEPT).orElseThrow().asLong()).isEqualTo(7);
    }
  }

  @Test
  @Tag("long")
  @SuppressWarnings("try")
  void noLogIsKeptForAFollowerWithNoRoomForItsCheckpoint() throws IOException {
    try (SmallDisks disks = new SmallDisks();
        Ballast ballast = new Ballast();
        Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      int leader = members.leader(0);
      int follower = (leader + 1) % 3;
      members.stop(follower);
      Ballast.write(members);
      SmallDisks.fill(members.data(follower));
      members.start(follower);
      eventually(
          () ->
              assertThat(members.member(follower).replica(0))
                  .extracting(replica -> replica.fetch().progress())
                  .asString()
                  .contains("no room"));
      Ballast.write(members);
      Ballast.write(members);

      Path log = MemberDirectory.folder(members.data(leader), 0).log();
      eventually(
          () ->
              assertThat(Directories.names(log))
                  .filteredOn(name -> name.startsWith("log_"))
                  .hasSizeLessThan(4));
      SmallDisks.makeRoom(members.data(follower));
      members.awaitHealthy();
    }
  }

  @Test
  void theSizeOfAPartitionIncludesItsRaftLog() {
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form();
        Database db = members.connect()) {
      byte[] value = new byte[500_000];
      db.execute(tx -> tx.write(KEPT, value));

      eventually(
          () ->
              assertThat(members.status(0).figure(PartitionStatus.DISK_BYTES))
                  .isGreaterThan(value.length));
    }
  }
}
