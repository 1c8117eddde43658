package io.lsd.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.client.database.StoredHistory;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What today's client may and may not ask of a server of release 0.1.0. */
@Execution(ExecutionMode.SAME_THREAD)
class OldestServerTest {
  private static final List<Group> GROUPS = List.of(Group.pinned(0), Group.pinned(1));
  private static final Value ITEM =
      Value.record(Map.of("count", 1, "price", BigDecimal.TEN, "tags", List.of("new")));

  private static RunningServer server;
  private static Database db;

  @BeforeAll
  static void start() {
    server = new RunningServer(Distribution.OLDEST, "occ-lsd");
    db = server.open(ClientOptions.defaults());
  }

  @AfterAll
  static void stop() {
    try (RunningServer unused = server) {
      db.close();
    }
  }

  @BeforeEach
  void leaveAnItemOnEachPartition() {
    db.execute(
        tx -> {
          tx.scan(KeyRange.all(), 100).forEach(entry -> tx.delete(entry.key()));
          GROUPS.forEach(group -> tx.write(group.key("item"), ITEM));
        });
  }

  private static Map<Key, Value> stored() {
    return db.snapshot(
        view -> view.stream(KeyRange.all()).collect(Collectors.toMap(Entry::key, Entry::value)));
  }

  private static Arguments use(String name, String lacking, BiConsumer<Transaction, Key> code) {
    return argumentSet(name, lacking, code);
  }

  static Stream<Arguments> additions() {
    Duration day = Duration.ofDays(1);
    return Stream.of(
        use("expire", "expiries", (tx, key) -> tx.expire(key, day)),
        use(
            "an action",
            "expiries",
            (tx, key) -> tx.expire(key, day, (then, last) -> then.write(key, last))),
        use("persist", "expiries", Transaction::persist),
        use("expiresAt", "expiries", Transaction::expiresAt),
        use("deleteRange", "deleteRange", (tx, key) -> tx.deleteRange(KeyRange.prefix(key))),
        use(
            "a detail",
            "require with a detail",
            (tx, key) -> tx.require(tx.read(key).exists(), "gone", tx.read(key))),
        use("without", "without", (tx, key) -> tx.write(key, tx.read(key).without("tags"))),
        use("at", " at,", (tx, key) -> tx.write(key, tx.read(key).field("tags").at(0))),
        use(
            "toDecimal",
            "toDecimal",
            (tx, key) -> tx.write(key, tx.read(key).field("count").toDecimal())),
        use(
            "toText",
            "toText",
            (tx, key) -> tx.write(key, tx.read(key).field("price").asDecimal().toText())),
        use(
            "an operator in isTrue",
            "without",
            (tx, key) -> tx.isTrue(tx.read(key).without("tags").exists())));
  }

  /** Each is used alone on its partition, then at the home of two, and then at the other one. */
  @ParameterizedTest
  @MethodSource("additions")
  void anAdditionIsRefusedByNameAndNothingIsWritten(
      String lacking, BiConsumer<Transaction, Key> code) {
    Map<Key, Value> before = stored();
    for (List<Integer> written : List.of(List.of(0), List.of(0, 0, 1), List.of(0, 1, 1, 1, 1))) {
      assertThatThrownBy(
              () ->
                  db.execute(
                      tx -> {
                        for (int i = 0; i < written.size(); i++) {
                          tx.write(GROUPS.get(written.get(i)).key("mark", i), true);
                        }
                        code.accept(tx, GROUPS.get(0).key("item"));
                      }))
          .isExactlyInstanceOf(LsdException.class)
          .hasMessageContainingAll("lacks", lacking, "upgrade");
      assertThat(stored()).isEqualTo(before);
    }
  }

  @Test
  void historyIsRefusedByNameWithTheReleaseThatHasIt() {
    assertThatThrownBy(() -> db.changes(KeyRange.all()))
        .isExactlyInstanceOf(LsdException.class)
        .hasMessageContainingAll("lacks history", "0.3.0");
    assertThatThrownBy(() -> StoredHistory.of(db).keep(Duration.ofDays(1)))
        .isExactlyInstanceOf(LsdException.class)
        .hasMessageContaining("lacks history");
  }

  @Test
  void whenIsRefusedByNameAlsoAfterALazyConnect() {
    try (Database lazy = server.open(ClientOptions.defaults().withLazyConnect(true))) {
      for (Database client : List.of(db, lazy)) {
        assertThatThrownBy(client.when(tx -> tx.read(GROUPS.get(1).key("item")).exists())::join)
            .hasCauseExactlyInstanceOf(LsdException.class)
            .hasMessageContaining("lacks when");
      }
    }
  }

  @Test
  void getWorks() {
    assertThat(db.get(GROUPS.get(1).key("item"))).contains(ITEM);
    assertThat(db.get(GROUPS.get(1).key("nothing"))).isEmpty();
  }

  /** Today's client sends that delete, because it would end an expiry. */
  @Test
  void aKeyMayBeDeletedAndWrittenAgain() {
    Key first = GROUPS.get(0).key("item");
    Key second = GROUPS.get(1).key("item");
    db.execute(
        tx -> {
          tx.delete(first);
          tx.write(first, 7);
        });
    assertThat(stored()).isEqualTo(Map.of(first, Value.of(7), second, ITEM));

    db.execute(
        tx -> {
          LazyLong number = tx.read(first).asLong();
          tx.delete(first);
          tx.write(first, tx.read(second).field("count"));
          tx.delete(second);
          tx.write(second, number.add(1));
        });
    assertThat(stored()).isEqualTo(Map.of(first, Value.of(1), second, Value.of(8)));
  }

  @Test
  void soMayFutureKeysOnSeveralPartitions() {
    Group near = GROUPS.get(0);
    Group far = GROUPS.get(1);
    db.execute(
        tx -> {
          LazyLong one = tx.read(near.key("item")).field("count").asLong();
          for (LazyKey key : List.of(near.lazyKey(one), far.lazyKey(one), LazyKey.of("any", one))) {
            tx.delete(key);
            tx.write(key, one.add(1));
          }
          tx.delete(far.key("constant first", 1));
          tx.write(far.lazyKey("constant first", one), 3);
          tx.delete(far.lazyKey("future first", one));
          tx.write(far.key("future first", 1), 4);
          tx.delete(far.key("item"));
          tx.write(far.key("item"), one);
        });

    assertThat(stored())
        .isEqualTo(
            Map.of(
                near.key("item"), ITEM,
                near.key(1), Value.of(2),
                far.key(1), Value.of(2),
                Key.of("any", 1), Value.of(2),
                far.key("constant first", 1), Value.of(3),
                far.key("future first", 1), Value.of(4),
                far.key("item"), Value.of(1)));
  }
}
