package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.server.directory.Directories;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Data that cannot be compressed, to push a log past what it keeps. */
final class Ballast implements AutoCloseable {
  private static final String STRETCH = "lsd.raft.stretch.bytes";
  private static final int VALUES = 60;
  private static final int VALUE_BYTES = 200_000;

  /** Replicas that open before it is closed keep little of their logs. */
  Ballast() {
    System.setProperty(STRETCH, "1000000");
  }

  private static byte[] value(int number) {
    byte[] value = new byte[VALUE_BYTES];
    new Random(number).nextBytes(value);
    return value;
  }

  /** Writes to partition 0 until its leader has purged the start of its log. */
  static void write(Members members) {
    try (Database db = members.connect()) {
      AtomicInteger written = new AtomicInteger();
      Members.eventually(
          () -> {
            for (int i = 0; i < VALUES / 10; i++) {
              int number = written.getAndIncrement() % VALUES;
              db.execute(tx -> tx.write(Group.pinned(0).key("ballast", number), value(number)));
            }
            assertThat(written).hasValueGreaterThanOrEqualTo(VALUES);
            Path log = MemberDirectory.folder(members.data(members.leader(0)), 0).log();
            assertThat(
                    Directories.names(log).stream()
                        .filter(name -> name.matches("log_\\d+-.*"))
                        .mapToLong(name -> Long.parseLong(name.split("[_-]")[1]))
                        .min()
                        .orElse(Long.MAX_VALUE))
                .isGreaterThan(VALUES / 3);
          });
    }
  }

  static void assertWhole(Members members) {
    try (Database db = members.connect()) {
      for (int number = 0; number < VALUES; number++) {
        Key key = Group.pinned(0).key("ballast", number);
        assertThat(Arrays.equals(db.run(tx -> tx.get(key)).orElseThrow().asBytes(), value(number)))
            .as("%s", key)
            .isTrue();
      }
    }
  }

  @Override
  public void close() {
    System.clearProperty(STRETCH);
  }
}
