package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.cc.Directive;
import io.lsd.client.Lsd;
import io.lsd.client.database.StoredExpiries;
import io.lsd.server.node.LocalCluster;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens the directories of two servers in format 2, which must never be written anew.
 *
 * <p>{@link #SHOP} has a stock of 5, a hold of 2 that is due and one of 3 that is far off, and
 * three lines of which a range delete took two. Each hold's action has a requirement, puts it back
 * in stock, writes a future key, persists a key and deletes a range.
 *
 * <p>Two transactions are in doubt on partition 1. The one on {@link #KEPT} has committed at its
 * home, and the one on {@link #LOST} never got there. Each deletes its group's old keys as a range,
 * persists one key, gives one an expiry in 100 days, and one an action that is due.
 */
class FormatTwoTest {
  private static final Path STORED = Path.of("src/test/resources/format-2-expiries");
  private static final Group SHOP = Group.pinned(0);
  private static final Group KEPT = Group.pinned(1);
  private static final Group LOST = Group.pinned(3);
  private static final long FAR_MILLIS = Instant.parse("3000-01-01T00:00:00Z").toEpochMilli();

  @Test
  void expiriesRangeDeletesAndVotesWithThemOpenWhole(@TempDir Path copy) throws IOException {
    FormatOneTest.copy(STORED, copy);
    Instant opened = Instant.now();
    try (LocalCluster servers = LocalCluster.start(copy, "occ-lsd", 2);
        Database db = Lsd.connect(servers.addresses())) {
      db.when(tx -> tx.read(SHOP.key("hold", 2)).exists().not()).join();
      db.when(tx -> tx.read(KEPT.key("rung")).exists()).join();

      assertThat(numbers(db, SHOP))
          .isEqualTo(
              Map.of(
                  SHOP.key("stock"), 7L,
                  SHOP.key("returned", 2), 2L,
                  SHOP.key("hold", 3), 3L,
                  SHOP.key("note", 3), 0L,
                  SHOP.key("line", 3), 3L));
      assertThat(numbers(db, KEPT))
          .isEqualTo(Map.of(KEPT.key("lease"), 1L, KEPT.key("later"), 2L, KEPT.key("rung"), 4L));
      assertThat(numbers(db, LOST))
          .isEqualTo(Map.of(LOST.key("lease"), 1L, LOST.key("old", 1), 1L));
      Map<Key, Directive.Expire> expiries =
          db.snapshot(
              view ->
                  StoredExpiries.in(view)
                      .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
      Key far = SHOP.key("hold", 3);
      assertThat(expiries).containsOnlyKeys(far, LOST.key("lease"), KEPT.key("later"));
      assertThat(expiries.get(far).millis()).isEqualTo(FAR_MILLIS);
      assertThat(
              Instant.ofEpochMilli(expiries.get(KEPT.key("later")).millis())
                  .minus(Duration.ofDays(100)))
          .isBetween(opened, Instant.now().plusMillis(1));
      assertThat(servers.status(1).figure(PartitionStatus.IN_DOUBT)).isZero();

      Directive.Expire now = new Directive.Expire(0, false, expiries.get(far).action());
      db.execute(tx -> StoredExpiries.restore(tx, far, now));
      db.when(tx -> tx.read(far).exists().not()).join();
      assertThat(numbers(db, SHOP))
          .isEqualTo(
              Map.of(
                  SHOP.key("stock"), 10L,
                  SHOP.key("returned", 2), 2L,
                  SHOP.key("returned", 3), 3L,
                  SHOP.key("line", 3), 3L));
    }
  }

  private static Map<Key, Long> numbers(Database db, Group group) {
    return db.snapshot(
        group,
        view ->
            view.stream(KeyRange.prefix(group.key()))
                .collect(Collectors.toMap(Entry::key, entry -> entry.value().asLong())));
  }
}
