package io.lsd.server.contract;

import static io.lsd.server.contract.Replay.next;
import static io.lsd.server.contract.Replay.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Change;
import io.lsd.api.ChangeFeed;
import io.lsd.api.Commit;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.HistoryGoneException;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.HistoryStatus;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.server.directory.Folders;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Switching the history, its bounds, and the cursors from which it does not go on. */
class HistoryTest {
  private static final Duration DAY = Duration.ofDays(1);
  private static final KeyRange ALL = KeyRange.all();
  private static final Key KEY = Key.of("key");

  @TempDir private Path directory;

  static Stream<Layout> layouts() {
    return Stream.concat(Layout.with(3), Stream.of(new Layout("occ-lsd", 1)));
  }

  private Database open(String name, int partitions) {
    return EmbeddedLsd.open(
        directory.resolve(name),
        EmbeddedOptions.defaults().withPartitions(partitions).withHistory(DAY));
  }

  private static String cursorAfterAWrite(Database db) {
    try (ChangeFeed feed = db.changes(ALL)) {
      db.execute(tx -> tx.write(KEY, 1));
      return next(feed, 1).get(0).cursor();
    }
  }

  private static void assertGone(Database db, String cursor, String why) {
    assertThatThrownBy(() -> db.changes(ALL, cursor))
        .isInstanceOf(HistoryGoneException.class)
        .hasMessageContaining(why);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void everyPrefixOfConcurrentTransfersKeepsTheirSum(Layout layout) {
    try (Database db = layout.open(directory)) {
      Space space = new Space(db);
      List<Key> keys = List.of(space.x, space.y, space.z, space.key("w"));
      StoredHistory history = StoredHistory.of(db);
      history.keep(DAY);
      StoredFeed feed = history.fromNow(ALL);

      Threads.run(
          6,
          client -> {
            Random random = new Random(client);
            for (int i = 0; i < 25; i++) {
              int from = random.nextInt(4);
              int to = (from + 1 + random.nextInt(3)) % 4;
              db.execute(
                  tx -> {
                    Space.add(tx, keys.get(from), -1 - client);
                    Space.add(tx, keys.get(to), 1 + client);
                  });
            }
          });

      Replay replay = new Replay();
      List<Long> sums = new ArrayList<>();
      replay.catchUp(history, feed, () -> sums.add(replay.sum()));
      assertThat(sums).hasSize(150).containsOnly(0L);
      replay.assertEquals(db, ALL);
    }
  }

  @Test
  void isOffAtFirstAndStaysAsItWasLastToldAcrossOpens() {
    Layout plain = new Layout("occ-lsd", 2);
    try (Database db = plain.open(directory.resolve("a"))) {
      assertThatThrownBy(() -> db.changes(ALL))
          .isInstanceOf(HistoryGoneException.class)
          .hasMessageContaining("history is off");
    }
    String cursor;
    try (Database db = open("a", 2)) {
      cursor = cursorAfterAWrite(db);
    }
    try (Database db = plain.open(directory.resolve("a"))) {
      db.execute(tx -> tx.write(KEY, 2));
    }
    try (Database db = open("a", 2)) {
      assertThat(next(db.changes(ALL, cursor), 1))
          .extracting(Commit::changes)
          .containsExactly(List.of(write(KEY, 2)));
    }
    EmbeddedOptions off = EmbeddedOptions.defaults().withPartitions(2).withHistory(Duration.ZERO);
    try (Database db = EmbeddedLsd.open(directory.resolve("a"), off)) {
      assertGone(db, cursor, "history is off");
      assertThat(StoredHistory.of(db).status().bytes()).isZero();
    }
  }

  @Test
  void feedEndsWhenHistoryIsSwitchedOffAndItsCursorDoesNotSpanTheBreak() {
    try (Database db = open("a", 2)) {
      StoredHistory history = StoredHistory.of(db);
      String cursor = cursorAfterAWrite(db);
      ChangeFeed feed = db.changes(ALL, cursor);
      HistoryStatus before = history.status();

      assertThat(history.off().state()).isEqualTo(HistoryStatus.State.OFF);
      assertThatThrownBy(() -> feed.poll(DAY))
          .isInstanceOf(HistoryGoneException.class)
          .hasMessageContaining("history is off");
      HistoryStatus after = history.keep(DAY);

      assertGone(db, cursor, "history has been off");
      assertThat(after.cluster()).isEqualTo(before.cluster());
      assertThat(after.history()).isNotEqualTo(before.history());
    }
  }

  @Test
  void entriesBeyondTheAgeAreDroppedAndTheirCursorIsRefused() {
    try (Database db = open("a", 2)) {
      StoredHistory history = StoredHistory.of(db);
      String cursor = cursorAfterAWrite(db);
      db.execute(tx -> tx.write(KEY, 2));

      history.keep(Duration.ofMillis(1));

      Cluster.eventually(() -> assertThat(history.status().bytes()).isZero());
      assertGone(db, cursor, "older entries were dropped");
      assertThatThrownBy(() -> history.since(ALL, Instant.EPOCH))
          .isInstanceOf(HistoryGoneException.class)
          .hasMessageContaining("begins at");
    }
  }

  @Test
  void entriesBeyondTheSizeAreDroppedOldestFirst() {
    try (Database db = open("a", 1)) {
      StoredHistory history = StoredHistory.of(db);
      String cursor = cursorAfterAWrite(db);
      history.keep(DAY, 100_000);

      for (int i = 0; i < 40; i++) {
        Key key = Key.of(i);
        db.execute(tx -> tx.write(key, Value.of(new byte[10_000])));
      }

      Cluster.eventually(() -> assertThat(history.status().bytes()).isBetween(85_000L, 100_000L));
      assertGone(db, cursor, "older entries were dropped");
      assertThat(next(history.fromOldest(ALL), 9))
          .extracting(commit -> ((Change.Write) commit.changes().get(0)).key())
          .isEqualTo(IntStream.range(31, 40).mapToObj(i -> Key.of(i)).toList());
    }
  }

  @Test
  void cursorOfAnotherClusterOrOfOneGroupOrDamagedIsRefused() {
    try (Database db = open("a", 2);
        Database twin = open("b", 2);
        Database single = open("c", 1)) {
      String cursor = cursorAfterAWrite(db);
      String ofGroup = db.changes(KeyRange.prefix(Group.pinned(0).key())).cursor();

      assertGone(twin, cursor, "another cluster");
      assertGone(single, cursor, "another cluster");
      assertThatThrownBy(() -> db.changes(ALL, ofGroup))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("one group");
      String changed =
          cursor.substring(0, 30) + (cursor.charAt(30) == 'A' ? 'B' : 'A') + cursor.substring(31);
      for (String bad :
          List.of("", "yesterday", "a b", cursor.substring(4), cursor.substring(0, 40), changed)) {
        assertThatThrownBy(() -> db.changes(ALL, bad))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContaining("is not a cursor");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void cursorFromAfterACopyIsRefusedOnceThatIsPutBackAndAnEarlierOneGoesOn(boolean whileRunning) {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 2))) {
      Database db = cluster.space.db;
      StoredHistory.of(db).keep(DAY);
      String early = cursorAfterAWrite(db);
      if (whileRunning) {
        Folders.snapshot(cluster.data(), directory);
      } else {
        cluster.whileStopped(data -> Folders.copy(data, directory));
      }
      String late = cursorAfterAWrite(db);
      ChangeFeed running = db.changes(ALL, late);

      cluster.whileStopped(data -> Folders.copy(directory, data));
      db.execute(tx -> tx.write(KEY, 3));

      assertGone(db, late, "put back");
      assertThatThrownBy(() -> running.poll(DAY))
          .isInstanceOf(HistoryGoneException.class)
          .hasMessageContaining("put back");
      assertThat(next(db.changes(ALL, early), 1))
          .extracting(Commit::changes)
          .containsExactly(List.of(write(KEY, 3)));
    }
  }

  @Test
  void clientThatRelaysNoTimesCommitsOnOnePartitionAndIsToldWhyNotOnSeveral() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 2))) {
      Space space = cluster.space;
      Link released =
          call -> {
            Request request = call.request();
            if (request instanceof Request.Prepare one) {
              request =
                  new Request.Prepare(
                      one.context(), one.id(), one.footprint(), one.extendsVote(), false);
            } else if (request instanceof Request.Commit one) {
              request =
                  new Request.Commit(one.context(), one.id(), one.footprint(), one.participants());
            }
            call.network().call(call.partition(), request, call.deadlineMillis(), call.callback());
          };
      Database old = cluster.connect(Limits.DEFAULT_DEADLINE, released);
      Consumer<Transaction> both =
          tx -> List.of(space.x, space.y).forEach(key -> Space.add(tx, key, 1));
      old.execute(both);
      StoredHistory.of(space.db).keep(DAY);
      ChangeFeed feed = space.db.changes(ALL);

      assertThatThrownBy(() -> old.execute(both))
          .isExactlyInstanceOf(LsdException.class)
          .hasMessageContaining("upgrade the client");
      old.execute(tx -> Space.add(tx, space.x, 1));

      assertThat(next(feed, 1))
          .extracting(Commit::changes)
          .containsExactly(List.of(write(space.x, 2)));
      cluster.awaitIdle();
    }
  }

  @Test
  void feedOfOneGroupNeedsOnlyItsPartitionAndAWiderOneSaysWhatItWaitsFor() {
    try (Cluster cluster = new Cluster(new Layout("2pl", 2))) {
      Database db = cluster.connect(Duration.ofSeconds(5));
      StoredHistory.of(db).keep(DAY);
      Key key = Group.pinned(1).key("key");
      cluster.servers.stop(0);

      ChangeFeed feed = db.changes(KeyRange.prefix(key));
      db.execute(tx -> tx.write(key, 1));

      assertThat(next(feed, 1).get(0).changes()).containsExactly(write(key, 1));
      assertThatThrownBy(() -> db.withDeadline(Duration.ofMillis(50)).changes(ALL))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining(cluster.address(0));
    }
  }

  @Test
  void statusHasTheExtentTheSizeAndTheLead() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 2))) {
      assertThat(cluster.figure(PartitionStatus.HISTORY_KEPT)).isZero();
      StoredHistory history = StoredHistory.of(cluster.space.db);
      history.keep(DAY, 2000);
      cluster.space.put(cluster.space.x, 1);

      assertThat(cluster.servers.status(0).figures())
          .containsEntry(PartitionStatus.HISTORY_KEPT, 1L)
          .containsEntry(PartitionStatus.HISTORY_KEEP_MILLIS, DAY.toMillis())
          .containsEntry(PartitionStatus.HISTORY_MAX_BYTES, 1000L)
          .containsEntry(PartitionStatus.HISTORY_BYTES, history.status().bytes())
          .containsKeys(PartitionStatus.HISTORY_EXTENT_MILLIS, PartitionStatus.CLOCK_LEAD_MILLIS);
      assertThat(history.status().bytes()).isPositive();
    }
  }

  @Test
  void boundsThatMakeNoSenseAreRefused() {
    assertThatThrownBy(() -> EmbeddedOptions.defaults().withHistory(Duration.ofDays(-1)))
        .isInstanceOf(IllegalArgumentException.class);
    try (Database db = open("a", 1)) {
      assertThatThrownBy(() -> StoredHistory.of(db).keep(DAY, 0)).hasMessageContaining("positive");
      assertThatThrownBy(() -> StoredHistory.of(db).keep(Duration.ofDays(40_000)))
          .hasMessageContaining("100 years");
      assertThatThrownBy(() -> db.changes(ALL).poll(Duration.ofMillis(-1)))
          .hasMessageContaining("negative");
    }
  }
}
