package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.client.Lsd;
import io.lsd.raft.directory.Founding;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The directories of three members as this format was first written, with two partitions. */
class MemberFormatTest {
  static final List<String> ADDRESSES =
      List.of("127.0.0.1:19400", "127.0.0.1:19402", "127.0.0.1:19404");

  @TempDir Path directory;

  private Path stored(int member) throws Exception {
    Path data = directory.resolve("member-" + member);
    Copies.copy(Path.of(getClass().getResource("/member-format-1/member-" + member).toURI()), data);
    return data;
  }

  @Test
  void storedMembersOpenWithWhatTheirStoresAndTheirLogsHold() throws Exception {
    List<Member> members = new ArrayList<>();
    try {
      for (int member = 0; member < ADDRESSES.size(); member++) {
        Endpoint own = Endpoint.parse(ADDRESSES.get(member));
        members.add(
            Member.start(
                new MemberSettings(
                    stored(member),
                    null,
                    own,
                    own,
                    new Founding(ADDRESSES, 2, 3),
                    ADDRESSES,
                    Access.OPEN,
                    null,
                    false,
                    null)));
      }
      try (Database db = Lsd.connect(String.join(",", ADDRESSES))) {
        db.execute(tx -> tx.write(Key.of("new"), 5));
        Map<Key, Long> found =
            db.run(
                tx ->
                    tx.stream(KeyRange.all())
                        .collect(Collectors.toMap(Entry::key, entry -> entry.value().asLong())));

        assertThat(found)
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
