package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static java.util.Map.Entry.comparingByValue;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.server.directory.Directories;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One bit of a table is flipped under a running member. */
@SuppressWarnings("try")
class RepairTest {
  private static final String CHECK_REST = "lsd.check.rest.millis";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @TempDir Path directory;

  /** It would find the damage in the end, and hide that a read or a copy had missed it. */
  @BeforeEach
  void putOffTheBackgroundCheck() {
    System.setProperty(CHECK_REST, "3600000");
  }

  @AfterEach
  void restoreTheBackgroundCheck() {
    System.clearProperty(CHECK_REST);
  }

  /** Returns the table. It reopens the store first, so that none of the table is cached. */
  private static Path damage(Members members, int member) throws IOException {
    members.stop(member);
    Path store = MemberDirectory.folder(members.data(member), 0).store();
    try (ReplicaStore opened = new ReplicaStore(store, false)) {
      opened.flush();
    }
    members.start(member);
    members.awaitHealthy();
    members.lead(0, member);
    Path table = Collections.max(settledTables(store).entrySet(), comparingByValue()).getKey();
    try (RandomAccessFile file = new RandomAccessFile(table.toFile(), "rw")) {
      file.seek(file.length() / 2);
      int old = file.read();
      file.seek(file.length() / 2);
      file.write(old ^ 1);
    }
    return table;
  }

  /** The size of each table, once no compaction is replacing any. A start may begin one. */
  private static Map<Path, Long> settledTables(Path store) {
    AtomicReference<Map<Path, Long>> seen = new AtomicReference<>(Map.of());
    await()
        .atMost(PATIENCE)
        .during(Duration.ofSeconds(1))
        .until(() -> tables(store).equals(seen.getAndSet(tables(store))));
    return seen.get();
  }

  private static Map<Path, Long> tables(Path store) throws IOException {
    return Directories.names(store).stream()
        .filter(name -> name.endsWith(".sst"))
        .map(store::resolve)
        .collect(toMap(table -> table, table -> table.toFile().length()));
  }

  private static void assertHeals(Members members, int member) {
    Path store = MemberDirectory.folder(members.data(member), 0).store();
    eventually(
        () -> assertThatCode(() -> ReplicaFolder.checkWhole(store)).doesNotThrowAnyException());
    eventually(() -> assertThat(members.warnings(member)).isEmpty());
    members.awaitHealthy();
    members.lead(0, member);
    Ballast.assertWhole(members);
  }

  @Test
  @Tag("long")
  void aNewcomerGetsASoundCopyAlthoughTheLeadersIsDamaged() throws IOException {
    try (Ballast ballast = new Ballast();
        Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      Ballast.write(members);
      damage(members, 0);
      members.halt(1);
      int newcomer = members.join(members.address(1));

      members.awaitHealthy();
      members.lead(0, newcomer);
      Ballast.assertWhole(members);
      assertHeals(members, 0);
    }
  }

  @Test
  @Tag("long")
  void aReadOfADamagedBlockIsServedByAnotherReplica() throws IOException {
    try (Ballast ballast = new Ballast();
        Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      Ballast.write(members);
      damage(members, 0);
      // The damaged member is needed for the majority.
      members.halt(1);

      Ballast.assertWhole(members);
      members.start(1);
      assertHeals(members, 0);
    }
  }

  @Test
  @Tag("long")
  void damageThatNobodyReadsHealsToo() throws IOException {
    try (Ballast ballast = new Ballast();
        Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      Ballast.write(members);
      System.setProperty(CHECK_REST, "100");
      damage(members, 0);

      assertHeals(members, 0);
    }
  }

  @Test
  void aMemberWithTheOnlyCopyStopsWithAdviceForAMember() throws Exception {
    try (Ballast ballast = new Ballast();
        Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form()) {
      Ballast.write(members);
      Path table = damage(members, 0);
      try (Database db = members.connect()) {
        CompletableFuture<?> unused =
            CompletableFuture.runAsync(() -> db.run(tx -> tx.stream(KeyRange.all()).count()));

        assertThat(
                members.member(0).end().get(PATIENCE.toSeconds(), TimeUnit.SECONDS).orElseThrow())
            .isInstanceOf(DamagedDataException.class)
            .hasMessageContainingAll(table.getFileName().toString(), "--join")
            .hasMessageNotContaining("put the file back");
      }
    }
  }
}
