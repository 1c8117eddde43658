package io.lsd.server.contract;

import static io.lsd.server.contract.Replay.next;
import static io.lsd.server.contract.Replay.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Change;
import io.lsd.api.ChangeFeed;
import io.lsd.api.Commit;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.client.database.Base;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.StoredCommit;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What a feed gives, from three servers. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ChangeFeedTest {
  private static final Duration DAY = Duration.ofDays(1);

  private Cluster cluster;
  private Database db;
  private StoredHistory history;
  private Space space;

  @BeforeAll
  void start() {
    cluster = new Cluster(new Layout("occ-lsd", 3));
    db = cluster.space.db;
    history = StoredHistory.of(db);
    Cluster.eventually(() -> assertThatCode(() -> history.keep(DAY)).doesNotThrowAnyException());
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @BeforeEach
  void takeFreshKeys() {
    space = new Space(db);
  }

  @Test
  void commitOnSeveralPartitionsComesWholeWithResultsAndNotExpressions() {
    space.put(space.x, 10);
    Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    try (ChangeFeed feed = db.changes(space.range())) {
      db.execute(
          tx -> {
            tx.write(space.y, Space.add(tx, space.x, 1).mul(2));
            tx.delete(space.z);
          });

      assertThat(next(feed, 1))
          .singleElement()
          .satisfies(
              commit -> {
                assertThat(commit.changes())
                    .containsExactlyInAnyOrder(
                        write(space.x, 11),
                        write(space.y, 22),
                        new Change.Write(space.z, Optional.empty()));
                assertThat(commit.isExpiry()).isFalse();
                assertThat(commit.time()).isBetween(before, Instant.now().plusSeconds(1));
              });
    }
  }

  @Test
  void rangeDeleteComesOnceAndBeforeTheWritesAndExpiriesOfEveryPartition() {
    try (ChangeFeed feed = db.changes(space.range())) {
      db.execute(
          tx -> {
            tx.deleteRange(space.range());
            List.of(space.x, space.y, space.z).forEach(key -> tx.write(key, 1));
            tx.expire(space.x, DAY);
          });

      Instant due = db.run(tx -> tx.expiresAt(space.x)).orElseThrow();
      assertThat(next(feed, 1).get(0).changes())
          .containsExactly(
              new Change.RangeDelete(space.range()),
              write(space.x, 1),
              write(space.y, 1),
              write(space.z, 1),
              new Change.Expiry(space.x, Optional.of(due)));
    }
  }

  @Test
  void feedHasOnlyItsRangeAndNothingOfTransactionsThatChangedNothing() {
    Group group = space.group(1);
    KeyRange range = KeyRange.prefix(group.key());
    try (ChangeFeed feed = db.changes(range)) {
      space.put(space.y, 1);
      space.get(group.key("a"));
      assertThatThrownBy(
              () ->
                  db.execute(
                      tx -> {
                        tx.write(group.key("a"), 1);
                        tx.require(tx.read(space.x).exists(), "never");
                      }))
          .isInstanceOf(RequirementFailedException.class);
      db.execute(
          tx -> {
            tx.deleteRange(KeyRange.groups(space.id));
            tx.write(space.y, 2);
            tx.write(group.key("b"), 3);
          });

      assertThat(next(feed, 1))
          .extracting(Commit::changes)
          .containsExactly(List.of(new Change.RangeDelete(range), write(group.key("b"), 3)));
    }
  }

  @Test
  void expiryIsACommitWithWhatItsActionWrote() {
    Group shop = space.group(2);
    Key hold = shop.key("hold");
    try (StoredFeed feed = history.fromNow(KeyRange.groups(space.id))) {
      db.execute(
          tx -> {
            tx.write(hold, 2);
            tx.expire(
                hold, Duration.ofMillis(1), (then, held) -> then.write(shop.key("stock"), held));
          });

      List<Commit> commits = next(feed, 2);
      assertThat(commits).extracting(Commit::isExpiry).containsExactly(false, true);
      assertThat(
              ((StoredCommit) commits.get(0)).results().expiries().get(hold).orElseThrow().action())
          .isNotNull();
      assertThat(commits.get(1).changes())
          .containsExactly(new Change.Write(hold, Optional.empty()), write(shop.key("stock"), 2));
    }
  }

  @Test
  void transactionOfManyPagesComesWholeAndAnotherFeedGetsOnlyItsKey() {
    Value large = Value.of(new byte[Limits.VALUE_BYTES]);
    List<Key> keys = IntStream.range(0, 6).mapToObj(i -> space.keyOn(i % 2, "large" + i)).toList();
    try (ChangeFeed all = db.changes(space.range());
        ChangeFeed one = db.changes(KeyRange.prefix(keys.get(3)))) {
      db.execute(tx -> keys.forEach(key -> tx.write(key, large)));

      assertThat(next(all, 1))
          .singleElement()
          .satisfies(
              commit ->
                  assertThat(commit.changes())
                      .containsExactlyInAnyOrderElementsOf(
                          keys.stream()
                              .map(key -> new Change.Write(key, Optional.of(large)))
                              .toList()));
      assertThat(next(one, 1).get(0).changes())
          .containsExactly(new Change.Write(keys.get(3), Optional.of(large)));
    }
  }

  @Test
  void feedGoesOnAfterEachCommitsCursorAndFromATime() {
    List<Commit> commits;
    try (ChangeFeed feed = db.changes(space.range())) {
      for (int i = 0; i < 4; i++) {
        space.put(space.keyOn(i, "n"), i);
      }
      commits = next(feed, 4);
    }

    Database other = cluster.connect(Limits.DEFAULT_DEADLINE);
    for (int i = 0; i < 3; i++) {
      List<List<Change>> rest = commits.stream().skip(i + 1L).map(Commit::changes).toList();
      try (ChangeFeed after = other.changes(space.range(), commits.get(i).cursor());
          ChangeFeed since = history.since(space.range(), commits.get(i + 1).time())) {
        assertThat(next(after, rest.size())).extracting(Commit::changes).isEqualTo(rest);
        assertThat(next(since, rest.size())).extracting(Commit::changes).isEqualTo(rest);
      }
    }
    try (ChangeFeed oldest = history.fromOldest(space.range())) {
      assertThat(next(oldest, 4))
          .extracting(Commit::time)
          .isEqualTo(commits.stream().map(Commit::time).toList());
    }
  }

  @Test
  void cursorMovesOnWhileTheRangeIsQuiet() {
    try (ChangeFeed feed = db.changes(space.range())) {
      Cursor first = Cursor.parse(feed.cursor());

      Cluster.eventually(
          () -> {
            assertThat(feed.poll(Duration.ofMillis(50))).isEmpty();
            assertThat(Cursor.parse(feed.cursor())).isGreaterThan(first);
          });
    }
  }

  @Test
  void feedOutlivesARestartOfEachPartitionWithNoGapAndNoRepeat() {
    try (ChangeFeed feed = db.changes(space.range())) {
      for (int partition = 0; partition < 3; partition++) {
        db.execute(tx -> List.of(space.x, space.y, space.z).forEach(key -> Space.add(tx, key, 1)));
        cluster.servers.restart(partition);

        long count = partition + 1L;
        assertThat(next(feed, 1))
            .extracting(Commit::changes)
            .containsExactly(
                List.of(write(space.x, count), write(space.y, count), write(space.z, count)));
      }
    }
  }

  @Test
  void baseThatIsCopiedUnderLoadAndTheReplayOverItGiveTheState() {
    List<Key> keys = IntStream.range(0, 40).mapToObj(space::key).toList();
    Value large = Value.of(new byte[200_000]);
    db.execute(tx -> keys.forEach(key -> tx.write(key, large)));
    db.execute(tx -> keys.subList(0, 20).forEach(key -> tx.expire(key, DAY)));
    Random random = new Random(1);
    Replay replay = new Replay();

    Base base = history.base(space.range());
    int pages = 0;
    for (int partition : base.partitions()) {
      for (List<Base.Row> rows = base.next(partition);
          !rows.isEmpty();
          rows = base.next(partition)) {
        for (Base.Row row : rows) {
          replay.values.put(row.key(), row.value());
          replay.expiries.compute(
              row.key(),
              (key, none) ->
                  row.expiry() == null ? null : Instant.ofEpochMilli(row.expiry().millis()));
        }
        pages++;
        db.execute(
            tx -> {
              tx.delete(keys.get(random.nextInt(40)));
              tx.persist(keys.get(random.nextInt(40)));
              tx.expire(keys.get(random.nextInt(40)), DAY);
            });
      }
    }
    try (StoredFeed feed = history.after(space.range(), base.cursor())) {
      replay.catchUp(history, feed, () -> {});
      assertThat(base.end())
          .isAfter(Cursor.parse(base.cursor()).time())
          .isBeforeOrEqualTo(feed.reached());
    }

    assertThat(pages).isGreaterThan(3);
    replay.assertEquals(db, space.range());
  }

  @Test
  void closingOrAnInterruptEndsAPollThatWaits() {
    ChangeFeed feed = db.changes(space.range());
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> feed.poll(DAY)).isInstanceOf(UnavailableException.class);
    assertThat(Thread.interrupted()).isTrue();
    space.put(space.x, 1);
    assertThat(next(feed, 1)).hasSize(1);

    Database other = cluster.connect(Limits.DEFAULT_DEADLINE);
    ChangeFeed second = other.changes(space.range());
    CompletableFuture<?> polling = Threads.start(() -> feed.poll(DAY));
    CompletableFuture<?> pollingSecond = Threads.start(() -> second.poll(DAY));
    feed.close();
    other.close();

    assertThatThrownBy(polling::join).hasRootCauseMessage("the feed is closed");
    assertThatThrownBy(pollingSecond::join).hasRootCauseMessage("the database is closed");
  }
}
