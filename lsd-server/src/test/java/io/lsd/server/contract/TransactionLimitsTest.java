package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The largest transactions over real sockets: exactly the limit works, and one more is refused. */
class TransactionLimitsTest {
  private static final int MIB = 1 << 20;

  /** Each engine once, and each number of partitions with both a classic and a lazy engine. */
  static Stream<Layout> layouts() {
    return Stream.of(
        new Layout("occ", 1),
        new Layout("2pl", 2),
        new Layout("occ-lsd", 2),
        new Layout("2pl-lsd", 1));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aTransactionHasSixteenMebibytesAndAScanAnyNumber(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Database db = cluster.space.db;
      Value filler = Value.of(new byte[MIB - Long.BYTES]);
      Value larger = Value.of(new byte[MIB - Long.BYTES + 1]);

      assertRefused(
          "16 MiB",
          () ->
              db.execute(
                  tx ->
                      IntStream.range(0, 16)
                          .forEach(i -> tx.write(key(i), i == 0 ? larger : filler))));
      assertThat(count(db)).isZero();
      for (int first : List.of(0, 16, 32)) {
        db.execute(tx -> IntStream.range(first, first + 16).forEach(i -> tx.write(key(i), filler)));
      }
      assertThat(count(db)).isEqualTo(48);

      // What a transaction resolves counts too, although the client never sends it.
      Consumer<Transaction> copy =
          tx -> IntStream.range(0, 8).forEach(i -> tx.write(key(101 + i), tx.read(key(i))));
      assertRefused("16 MiB", () -> db.execute(copy.andThen(tx -> tx.delete(Key.of("k")))));
      assertThat(count(db)).isEqualTo(48);
      db.execute(copy);
      assertThat(count(db)).isEqualTo(56);
      cluster.awaitIdle();
    }
  }

  @Test
  void aStaleConditionOutranksFuturesThatAreTooLarge() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Database db = cluster.space.db;
      Key flag = Key.of("flag");
      IntStream.range(0, 18).forEach(i -> db.execute(tx -> tx.write(key(i), new byte[MIB])));
      Transaction late = db.begin();
      assertThat(late.isTrue(late.read(flag).exists())).isFalse();
      IntStream.range(0, 18).forEach(i -> late.read(key(i)));

      db.execute(tx -> tx.write(flag, true));

      assertThat(late.commit()).isFalse();
    }
  }

  @Test
  void aTransactionHasHalfAMillionOperationsAndFiveThousandScans() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Database db = cluster.connect(Duration.ofSeconds(100));
      Condition always = Condition.of(true);
      IntFunction<Consumer<Transaction>> operations =
          count ->
              tx -> {
                IntStream.range(1, count).forEach(i -> tx.require(always));
                tx.write(key(0), count);
              };
      IntFunction<Consumer<Transaction>> scans =
          count ->
              tx -> IntStream.range(0, count).forEach(i -> tx.scan(KeyRange.prefix(key(i)), 1));

      db.execute(operations.apply(500_000));
      assertRefused("500,000 operations", () -> db.execute(operations.apply(500_001)));
      db.execute(scans.apply(5_000));
      assertRefused("5,000 scans", () -> db.execute(scans.apply(5_001)));
      cluster.awaitIdle();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aTransactionHasAHundredThousandKeys(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Database db = cluster.connect(Duration.ofSeconds(100));
      Consumer<Transaction> largest =
          tx -> {
            IntStream.range(1, 100_000).forEach(i -> tx.write(key(i), true));
            Space.add(tx, key(0), 1);
          };

      assertRefused("100,000 keys", () -> db.execute(largest.andThen(tx -> tx.read(key(-1)))));
      db.execute(largest);

      assertThat(count(db)).isEqualTo(100_000);
      assertThat(cluster.space.get(key(0))).isOne();
    }
  }

  @Test
  void aTransactionHasAMillionExpressionNodes() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Database db = cluster.connect(Duration.ofSeconds(100));

      assertRefused(
          "1,000,000 expression nodes", () -> db.execute(tx -> writeNodes(tx, 1_000_001)));
      assertThat(db.run(tx -> writeNodes(tx, 1_000_000)).get()).isFalse();
    }
  }

  @OnEveryEngine
  void computedKeysAndValuesAndLabelsHaveTheirLimits(Space space) {
    space.db.execute(tx -> tx.write(space.x, "v".repeat(MIB - 1)));
    IntFunction<Consumer<Transaction>> value =
        extra -> tx -> tx.write(space.y, tx.read(space.x).asString().concat("v".repeat(1 + extra)));
    IntFunction<Consumer<Transaction>> key =
        extra ->
            tx ->
                tx.write(
                    space.lazyKey(
                        tx.read(space.x).asString().substring(0, 8192 - Long.BYTES + extra)),
                    1);
    IntFunction<Consumer<Transaction>> label =
        extra -> tx -> tx.require(tx.read(space.x).exists(), "l".repeat(1024 + extra));

    Map.of("1 MiB", value, "8 KiB", key, "1,024", label)
        .forEach(
            (limit, body) -> {
              assertRefused(limit, () -> space.db.execute(body.apply(1)));
              space.db.execute(body.apply(0));
            });

    List<Entry> stored = space.db.run(tx -> tx.scan(space.range(), 10));
    assertThat(stored).hasSize(3);
  }

  private static Condition writeNodes(Transaction tx, int nodes) {
    Condition condition = tx.read(key(0)).exists();
    for (int made = 2; made < nodes; made++) {
      condition = condition.not();
    }
    tx.write(key(0), condition);
    return condition;
  }

  /** A key of eight bytes, on each partition in turn. */
  private static Key key(int number) {
    return Group.pinned(Math.floorMod(number, 2)).key(number);
  }

  private static long count(Database db) {
    return db.run(tx -> tx.stream(KeyRange.all()).count());
  }

  private static void assertRefused(String limit, Runnable transaction) {
    assertThatThrownBy(transaction::run)
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining(limit);
  }
}
