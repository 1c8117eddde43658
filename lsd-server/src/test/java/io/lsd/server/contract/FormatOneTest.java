package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import io.lsd.server.socket.Ports;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Opens the directories of two servers that release 0.1.0 wrote. They must never be written anew.
 *
 * <p>They hold every type of key and value, in table files and in logs. Two transfers from {@link
 * #PAYER} are prepared on partition 1 and in doubt there. Partition 0, their home, has committed
 * the one of 30 and never got the one of 5.
 */
class FormatOneTest {
  static final List<String> ENGINES = Layout.ENGINES;

  private static final Path STORED = Path.of("src/test/resources/format-1");
  private static final String COMMITTED_ID = "0-31a066290b8e747-0";
  private static final String LOST_ID = "0-31a066290b8e748-0";

  private static final Key PAYER = Group.pinned(0).key("payer");
  private static final Key PAID = Group.pinned(1).key("paid");
  private static final Key UNPAID = Group.pinned(1).key("unpaid");

  private static final Map<Key, Value> IN_TABLES =
      Map.of(
          Key.of("integer", Long.MIN_VALUE), Value.of(-7),
          Key.of("decimal", 256), Value.of(new BigDecimal("-12.50")),
          Key.of("string", "żółw\0🐢"), Value.of("naïve\n"),
          Key.of("bytes", new byte[] {0, -1}), Value.of(new byte[] {-1, 0, 1}),
          Key.of("boolean", new UUID(-1, 2)), Value.of(true));

  private static final Map<Key, Value> IN_LOGS =
      Map.of(
          Group.of("shop", 7).key("list"), Value.list(List.of(1, "two", List.of(false))),
          Group.pinned(4095).key("record"), Value.record(Map.of("b", 1, "a", Map.of("c", ""))));

  @TempDir private Path copy;

  @ParameterizedTest
  @FieldSource("ENGINES")
  void opensWholeAndSettlesWhatWasInDoubt(String engine) throws IOException {
    opensWhole(STORED, engine);
  }

  /** The same directories, moved to format 2 and then written to. */
  @Test
  void soDoesFormatTwo() throws IOException {
    opensWhole(STORED.resolveSibling("format-2"), "occ-lsd");
  }

  @Test
  void takesExpiriesOnceItHasOpenedWhole() throws IOException {
    opensWhole(STORED, "occ-lsd");
    Key total = Group.pinned(1).key("total");

    try (LocalCluster servers = LocalCluster.start(copy, "occ-lsd", Ports.endpoints(2));
        Database db = Lsd.connect(servers.addresses())) {
      db.execute(
          tx -> {
            tx.expire(PAYER, Duration.ofDays(1));
            tx.expire(PAID, Duration.ZERO, (then, paid) -> then.write(total, paid));
          });
      db.when(tx -> tx.read(total).exists()).join();
      Optional<Instant> due = db.run(tx -> tx.expiresAt(PAYER));
      servers.restart(0);

      assertThat(db.get(total)).contains(Value.of(30));
      assertThat(db.get(PAID)).isEmpty();
      assertThat(due).isPresent().isEqualTo(db.run(tx -> tx.expiresAt(PAYER)));
    }
  }

  /** Copies stored directories into an empty one. */
  static void copy(Path stored, Path to) throws IOException {
    try (Stream<Path> paths = Files.walk(stored)) {
      for (Path path : paths.skip(1).toList()) {
        Files.copy(path, to.resolve(stored.relativize(path)));
      }
    }
  }

  private void opensWhole(Path stored, String engine) throws IOException {
    copy(stored, copy);
    Map<Key, Value> expected = new HashMap<>(IN_TABLES);
    expected.putAll(IN_LOGS);
    expected.putAll(Map.of(PAYER, Value.of(70), PAID, Value.of(30), UNPAID, Value.of(0)));

    try (LocalCluster servers = LocalCluster.start(copy, engine, 2);
        Database db = Lsd.connect(servers.addresses())) {
      Map<Key, Value> found =
          db.snapshot(
              view ->
                  view.stream(KeyRange.all()).collect(Collectors.toMap(Entry::key, Entry::value)));
      assertThat(found).isEqualTo(expected);
      assertThat(db.committed(COMMITTED_ID)).isTrue();
      assertThat(db.committed(LOST_ID)).isFalse();

      assertThat(db.run(tx -> Space.add(tx, UNPAID, 1)).get()).isEqualTo(1);
      Cluster.eventually(
          () -> {
            assertThat(servers.status(1).figure(PartitionStatus.IN_DOUBT)).isZero();
            assertThat(servers.status(0).figure(PartitionStatus.DECISIONS)).isZero();
          });
    }
  }
}
