package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.client.Lsd;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Directories of members as this format was first written. They must never be written anew. */
class MemberFormatTest {
  static final List<String> ADDRESSES =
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
}
