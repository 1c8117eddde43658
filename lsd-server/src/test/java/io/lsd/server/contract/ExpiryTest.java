package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.lsd.api.Condition;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.twopc.message.PartitionStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Keys that expire, and the actions that commit with that. */
class ExpiryTest {
  private static final Duration HOUR = Duration.ofHours(1);

  static BiConsumer<Transaction, LazyValue> addTo(Key stock) {
    return (then, held) -> then.write(stock, then.read(stock).asLong().add(held.asLong()));
  }

  private static Optional<Instant> due(Space space, Key key) {
    return space.db.run(tx -> tx.expiresAt(key));
  }

  private static void awaitGone(Space space, Key key) {
    space.db.when(tx -> tx.read(key).exists().not()).join();
  }

  @OnEveryEngine
  void keysGoWhenTheyAreDueAndTheirActionsCommitWithThat(Space space) {
    Group shop = space.group(1);
    Key stock = shop.key("stock");
    Key next = shop.key("next");
    space.put(stock, 10);
    Instant start = Instant.now();
    space.db.execute(
        tx -> {
          tx.write(space.x, 1);
          tx.expire(space.x, Duration.ofMillis(200));
          LazyKey hold = shop.lazyKey("hold", Space.add(tx, next, 1));
          tx.write(hold, 2);
          tx.expire(hold, Duration.ZERO, addTo(stock));
          tx.write(shop.key("refused"), 100);
          tx.expire(
              shop.key("refused"),
              Duration.ZERO,
              (then, held) -> {
                then.require(held.asLong().lt(100));
                addTo(stock).accept(then, held);
              });
          tx.write(space.z, 5);
          tx.expire(
              space.z,
              Duration.ZERO,
              (then, held) ->
                  then.write(space.z, then.read(space.z).orElse(-1).asLong().mul(held.asLong())));
        });
    awaitGone(space, space.x);
    assertThat(Instant.now()).isAfterOrEqualTo(start.plusMillis(200));
    awaitGone(space, shop.key("hold", 1));
    awaitGone(space, shop.key("refused"));
    space.db.when(tx -> tx.read(space.z).eq(-5)).join();
    assertThat(space.get(stock)).isEqualTo(12);
    assertThat(due(space, space.z)).isEmpty();
  }

  @OnEveryEngine
  void writingKeepsAnExpiryAndDeletingOrPersistingRemovesIt(Space space) {
    List<Key> keys = IntStream.range(0, 7).mapToObj(space::key).toList();
    Instant start = Instant.now();
    space.db.execute(
        tx -> {
          for (Key key : keys) {
            tx.write(key, 1);
            tx.expire(key, HOUR);
          }
          tx.expire(space.x, HOUR);
        });
    Instant first = due(space, keys.get(0)).orElseThrow();
    assertThat(first).isBetween(start.plus(HOUR), Instant.now().plus(HOUR).plusMillis(1));
    space.db.execute(
        tx -> {
          tx.write(space.x, 1);
          tx.write(keys.get(0), 2);
          tx.expire(keys.get(1), HOUR.multipliedBy(2));
          tx.persist(keys.get(2));
          tx.delete(keys.get(3));
          tx.write(keys.get(4), tx.read(space.y));
          tx.deleteRange(KeyRange.prefix(keys.get(5)));
          tx.delete(space.lazyKey(tx.read(space.z).orElse(6).asLong()));
          keys.subList(3, 7).forEach(key -> tx.write(key, 2));
        });
    assertThat(due(space, keys.get(0))).contains(first);
    assertThat(due(space, keys.get(1)).orElseThrow()).isAfterOrEqualTo(first.plus(HOUR));
    assertThat(keys.subList(2, 7)).allSatisfy(key -> assertThat(due(space, key)).isEmpty());
    assertThat(due(space, space.x)).as("it was absent when it was given one").isEmpty();
  }

  @OnEveryEngine
  void aChangeOfTheExpiryAloneIsAConflictForWhoeverObservedIt(Space space) {
    space.put(space.x, 1);
    Transaction writer = space.elder();
    Transaction observer = space.db.begin();
    assertThat(observer.expiresAt(space.x)).isEmpty();
    observer.write(space.y, 1);
    writer.expire(space.x, HOUR);
    assertThat(writer.commit()).isTrue();
    assertThat(observer.commit()).isFalse();
  }

  @OnEveryEngine
  void badInputIsRefusedAtOnceAndLeavesTheTransactionAsItWas(Space space) {
    Group group = space.group(0);
    Key key = group.key("hold");
    Key other = space.group(1).key("other");
    space.db.execute(
        tx -> {
          tx.write(key, 1);
          LazyValue outer = tx.read(group.key("outer"));
          Map<String, BiConsumer<Transaction, LazyValue>> actions =
              Map.of(
                  "as get does",
                  (then, held) -> then.get(key),
                  "as isTrue does",
                  (then, held) -> then.isTrue(held.exists()),
                  "reading a future key",
                  (then, held) -> then.read(group.lazyKey(held)),
                  "another transaction",
                  (then, held) -> then.write(key, outer),
                  "cannot call expire",
                  (then, held) -> then.expire(key, HOUR),
                  "touches " + other,
                  (then, held) -> then.write(other, held),
                  "outside that key's group",
                  (then, held) -> then.require(then.read(other).exists()),
                  "touches the range",
                  (then, held) -> then.deleteRange(KeyRange.all()));
          actions.forEach(
              (message, action) ->
                  assertThatIllegalArgumentException()
                      .isThrownBy(() -> tx.expire(key, HOUR, action))
                      .withMessageContaining(message));
          assertThatIllegalArgumentException()
              .isThrownBy(() -> tx.expire(space.x, HOUR, addTo(space.y)))
              .withMessageContaining("put both in one Group");
          assertThatIllegalArgumentException()
              .isThrownBy(() -> tx.expire(key, Duration.ofNanos(-1)))
              .withMessageContaining("negative");
          for (Duration absurd :
              List.of(Limits.LONGEST_EXPIRY.plusNanos(1), Duration.ofSeconds(Long.MAX_VALUE))) {
            assertThatExceptionOfType(LimitExceededException.class)
                .isThrownBy(() -> tx.expire(key, absurd))
                .withMessageContaining("100 years");
          }
          assertThatExceptionOfType(LimitExceededException.class)
              .isThrownBy(
                  () ->
                      tx.expire(
                          key,
                          HOUR,
                          (then, held) -> then.write(key, new byte[Limits.ACTION_BYTES])))
              .withMessageContaining("the action of an expiry");
        });
    assertThat(due(space, key)).isEmpty();
    space.db.execute(tx -> tx.expire(key, Limits.LONGEST_EXPIRY));
    assertThat(due(space, key).orElseThrow()).isAfter(Instant.now().plus(Duration.ofDays(36_524)));
  }

  @OnEveryEngine
  void anActionCannotUseTheTransactionAroundIt(Space space) {
    Key stock = space.group(0).key("stock");
    Key hold = space.group(0).key("hold");
    List<Consumer<Transaction>> slips =
        List.of(
            outer -> Space.add(outer, stock, 2),
            outer -> outer.write(stock, 2),
            outer -> outer.get(stock),
            outer -> outer.require(Condition.of(false)),
            outer -> outer.deleteRange(KeyRange.prefix(stock)),
            outer -> outer.expire(hold, HOUR),
            Transaction::abort);
    for (Consumer<Transaction> slip : slips) {
      Consumer<Transaction> body =
          tx -> {
            tx.write(hold, 2);
            tx.expire(hold, HOUR, (then, held) -> slip.accept(tx));
          };
      assertThatIllegalArgumentException()
          .isThrownBy(() -> space.db.execute(body))
          .withMessageContaining("the transaction that the action is given");
      try (Transaction tx = space.db.begin()) {
        assertThatIllegalArgumentException().isThrownBy(() -> body.accept(tx));
      }
    }
    assertThat(space.numbers(KeyRange.prefix(space.group(0).key()))).isEmpty();
  }

  @Test
  void anActionThatFailsLosesNothingIsNamedAndRunsOnceAfterARestartAndARepair() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Space space = cluster.space;
      Key stock = space.group(0).key("stock");
      Key hold = space.group(0).key("hold");
      space.db.execute(
          tx -> {
            tx.write(hold, 2);
            tx.expire(hold, Duration.ZERO, addTo(stock));
          });
      Cluster.eventually(() -> assertThat(cluster.figure(PartitionStatus.FAILED_EXPIRIES)).isOne());
      assertThat(cluster.servers.status(0).failedExpiries())
          .singleElement()
          .matches(failed -> failed.key().equals(hold) && failed.reason().contains("absent"));
      assertThat(space.get(hold)).isEqualTo(2);
      cluster.restart();
      space.put(stock, 10);
      awaitGone(space, hold);
      assertThat(space.get(stock)).isEqualTo(12);
      assertThat(cluster.figure(PartitionStatus.FAILED_EXPIRIES)).isZero();
      assertThat(cluster.figure(PartitionStatus.EXPIRIES)).isZero();
    }
  }

  @Test
  void manyPagesOfExpiriesWaitForALockAndEachRunsOnce() {
    try (Cluster cluster = new Cluster(new Layout("2pl", 1))) {
      Space space = cluster.space;
      Group shop = space.group(0);
      Key stock = shop.key("stock");
      space.put(stock, 0);
      Transaction locker = space.elder();
      locker.readForUpdate(stock);
      space.db.execute(
          tx -> {
            for (int i = 0; i < 1000; i++) {
              tx.write(shop.key("hold", i), 1);
              tx.expire(shop.key("hold", i), Duration.ZERO, addTo(stock));
            }
            tx.write(space.x, 1);
            tx.expire(space.x, Duration.ofMillis(1));
          });
      awaitGone(space, space.x);
      assertThat(locker.get(stock)).contains(Value.of(0));
      assertThat(locker.commit()).isTrue();
      space.db.when(tx -> tx.read(stock).eq(1000)).join();
      assertThat(space.numbers(KeyRange.prefix(shop.key()))).containsExactly(1000L);
      assertThat(cluster.figure(PartitionStatus.EXPIRED)).isEqualTo(1001);
      assertThat(cluster.figure(PartitionStatus.EXPIRIES)).isZero();
    }
  }
}
