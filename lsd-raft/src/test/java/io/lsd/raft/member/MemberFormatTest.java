package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.client.Lsd;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Json;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeerServer;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Directories of members as each format was first written. They must never be written anew. */
class MemberFormatTest {
  private static final List<String> ADDRESSES =
      List.of("127.0.0.1:19400", "127.0.0.1:19402", "127.0.0.1:19404");

  @TempDir Path directory;

  private Member start(String stored, InitialSettings founding, int member) throws Exception {
    Path data = directory.resolve("member-" + member);
    Copies.copy(Path.of(getClass().getResource("/" + stored + "/member-" + member).toURI()), data);
    Endpoint own = Endpoint.parse(founding.members().get(member));
    return Member.start(
        new MemberSettings(
            data, null, own, own, founding, founding.members(), Access.OPEN, null, false, null));
  }

  /**
   * A lone member. Only its Raft log has these: three keys of which a range delete took two, an
   * expiry that is due and puts 2 back in stock, and one that is far off.
   */
  @Test
  void aStoredRaftLogReplaysARangeDeleteAndExpiries() throws Exception {
    String address = "127.0.0.1:19406";
    Group shop = Group.of("shop");
    Member member =
        start("member-format-1-expiries", new InitialSettings(List.of(address), 1, 1), 0);
    try (Database db = Lsd.connect(address)) {
      db.when(tx -> tx.read(shop.key("due")).exists().not()).join();

      assertThat(numbers(db))
          .isEqualTo(Map.of(shop.key("stock"), 7L, shop.key("far"), 3L, shop.key("line", 3), 3L));
      Optional<Instant> far = db.run(tx -> tx.expiresAt(shop.key("far")));
      assertThat(far).contains(Instant.parse("3000-01-01T00:00:00Z"));
    } finally {
      member.halt();
    }
  }

  private static Map<Key, Long> numbers(Database db) {
    return db.run(
        tx ->
            tx.stream(KeyRange.all())
                .collect(Collectors.toMap(Entry::key, entry -> entry.value().asLong())));
  }

  @Test
  void storedMembersOpenWithWhatTheirStoresAndTheirLogsHold() throws Exception {
    List<Member> members = new ArrayList<>();
    try {
      for (int member = 0; member < ADDRESSES.size(); member++) {
        members.add(start("member-format-1", new InitialSettings(ADDRESSES, 2, 3), member));
      }
      try (Database db = Lsd.connect(String.join(",", ADDRESSES))) {
        db.execute(tx -> tx.write(Key.of("new"), 5));

        assertThat(numbers(db))
            .isEqualTo(
                Map.of(
                    Key.of("flushed", 1),
                    1L,
                    Key.of("flushed", 2),
                    2L,
                    Key.of("logged", 1),
                    3L,
                    Key.of("logged", 2),
                    4L,
                    Key.of("new"),
                    5L));
      }
    } finally {
      members.forEach(Member::halt);
    }
  }

  private final Map<Integer, Member> running = new HashMap<>();

  private Path data(int member) {
    return directory.resolve("member-" + member);
  }

  private void restart(int member) {
    Endpoint own = Endpoint.parse(ADDRESSES.get(member));
    running.put(
        member,
        Member.start(
            new MemberSettings(
                data(member),
                null,
                own,
                own,
                new InitialSettings(ADDRESSES, 2, 3),
                ADDRESSES,
                Access.OPEN,
                null,
                false,
                null)));
  }

  private String header(int member) throws IOException {
    return Files.readString(data(member).resolve("member")).substring(0, "lsd-member 1".length());
  }

  private int clusterFormat(int member) throws IOException {
    return MemberDirectory.read(data(member)).roster().format();
  }

  @AfterEach
  void stop() {
    running.values().forEach(Member::halt);
  }

  @Test
  void theFormatMovesOnlyOnceAllMembersReadItAndThenForGood() throws Exception {
    for (int member = 0; member < 3; member++) {
      Copies.copy(
          Path.of(getClass().getResource("/member-format-1/member-" + member).toURI()),
          data(member));
    }
    MemberState third = MemberDirectory.read(data(2));
    byte[] oldGreeting = Json.encode(new Handshake("0.2.0", 1, 1, ADDRESSES.get(2), third, null));
    Endpoint thirdPort = Endpoint.parse(ADDRESSES.get(2));
    restart(0);
    restart(1);
    try (PeerServer old = new PeerServer(thirdPort.withPort(thirdPort.port() + 1), Access.OPEN);
        Database db = Lsd.connect(ADDRESSES.get(0))) {
      old.serve(() -> greeter(oldGreeting), failure -> {});
      db.execute(tx -> tx.write(Key.of("mixed"), 1));
      long tick = MemberDirectory.read(data(0)).latestRun().tick();
      eventually(
          () ->
              assertThat(MemberDirectory.read(data(0)).latestRun().tick()).isGreaterThan(tick + 1));
      assertThat(List.of(header(0), header(1))).containsOnly("lsd-member 1");
    }

    restart(2);
    eventually(
        () ->
            assertThat(List.of(clusterFormat(0), clusterFormat(1), clusterFormat(2)))
                .containsOnly(2));
    assertThat(List.of(header(0), header(1), header(2))).containsOnly("lsd-member 2");
    stop();
    restart(0);
    assertThat(clusterFormat(0)).isEqualTo(2);
    assertThatThrownBy(
            () ->
                MemberCheck.check(
                    ADDRESSES.get(0),
                    MemberDirectory.read(data(0)),
                    Map.of(),
                    Json.decode(oldGreeting, Handshake.class)))
        .hasMessageContaining("0.3.0 or later");
  }

  private static PeerServer.Session greeter(byte[] greeting) {
    return (operation, request) ->
        operation == Operation.GREET
            ? CompletableFuture.completedFuture(greeting)
            : CompletableFuture.failedFuture(new IOException("it only greets"));
  }

  /**
   * A lone member whose vote was once restored. Its store has one key, and only its log the other.
   */
  @Test
  void aStoredMemberOfTheSecondFormatOpens() throws Exception {
    String address = "127.0.0.1:19408";
    running.put(0, start("member-format-2", new InitialSettings(List.of(address), 1, 1), 0));
    try (Database db = Lsd.connect(address)) {
      assertThat(numbers(db)).isEqualTo(Map.of(Key.of("flushed"), 1L, Key.of("logged"), 2L));
    }
    assertThat(clusterFormat(0)).isEqualTo(2);
    assertThat(MemberDirectory.read(data(0)).termBase()).isGreaterThan(MemberState.TERM_LEAP);
  }
}
