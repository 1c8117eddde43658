package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.twopc.message.PartitionStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Waiting for a condition, and the other calls that need no transaction. */
class WhenTest {
  @OnEveryEngine
  void completesOnceTheConditionHoldsAndTakesAnErrorAsFalse(Space space) {
    Key low = space.group(1).key("low");
    Key high = space.group(1).key("high");
    CompletableFuture<Void> passed =
        space.db.when(tx -> tx.read(low).asLong().gt(tx.read(high).asLong()));
    space.put(high, 5);
    space.put(low, 5);
    space.db.when(tx -> tx.read(low).eq(5)).join();
    assertThat(passed).isNotDone();
    space.db.execute(tx -> List.of(space.x, space.z, low).forEach(key -> tx.write(key, 6)));
    passed.join();
    CompletableFuture<Void> gone = space.db.when(tx -> tx.read(low).exists().not());
    space.db.when(tx -> tx.read(low).eq(6)).join();
    space.db.execute(tx -> tx.deleteRange(KeyRange.prefix(space.group(1).key())));
    gone.join();
  }

  @OnEveryEngine
  void neitherWhenNorGetSeesTheStateBeforeAnAcknowledgedCommit(Space space) {
    List<CompletableFuture<Void>> stale = new ArrayList<>();
    assertThat(space.db.get(space.y)).isEmpty();
    for (int round = 0; round < 20; round++) {
      long value = round;
      space.db.execute(
          tx ->
              List.of(space.x, space.group(0).key(), space.y).forEach(key -> tx.write(key, value)));
      stale.add(space.db.when(tx -> tx.read(space.y).asLong().lt(value)));
      assertThat(space.db.get(space.y)).contains(Value.of(value));
    }
    assertThat(stale).allMatch(wait -> wait.cancel(false));
  }

  @OnEveryEngine
  void refusesAConditionThatObservesWritesOrSpansGroups(Space space) {
    Map<String, Function<Transaction, Condition>> conditions =
        Map.of(
            "not in one group", tx -> tx.read(space.x).exists().or(tx.read(space.y).exists()),
            "as get does", tx -> Condition.of(tx.get(space.x).isPresent()),
            "cannot call write", tx -> Space.add(tx, space.x, 1).gt(0));
    conditions.forEach(
        (message, condition) ->
            assertThatIllegalArgumentException()
                .isThrownBy(() -> space.db.when(condition))
                .withMessageContaining(message));
    assertThatExceptionOfType(LimitExceededException.class)
        .isThrownBy(
            () -> space.db.when(tx -> tx.read(space.x).eq("x".repeat(Limits.AWAITED_BYTES))))
        .withMessageContaining("the condition of a waiter");
  }

  @Test
  void waitersOutliveARestartAreBoundedAndAreFreedByCancelAndClose() {
    try (Cluster cluster = new Cluster(new Layout("2pl-lsd", 1))) {
      Space space = cluster.space;
      Database db = cluster.connect(Duration.ofMillis(1500));
      List<CompletableFuture<Void>> waits =
          IntStream.range(0, Limits.WAITERS)
              .mapToObj(i -> db.when(tx -> tx.read(space.key(i)).exists()))
              .toList();
      assertThatExceptionOfType(LimitExceededException.class)
          .isThrownBy(() -> db.when(tx -> tx.read(space.x).exists()))
          .withMessageContaining("20,000 waiters");
      awaitWaiters(cluster, Limits.WAITERS);
      waits.subList(2, waits.size()).forEach(wait -> wait.cancel(false));
      awaitWaiters(cluster, 2);
      cluster.restart();
      space.put(space.key(0), 1);
      waits.get(0).join();
      awaitWaiters(cluster, 1);
      db.close();
      assertThatThrownBy(waits.get(1)::join).hasMessageContaining("closed");
      awaitWaiters(cluster, 0);
    }
  }

  private static void awaitWaiters(Cluster cluster, int count) {
    Cluster.eventually(() -> assertThat(cluster.figure(PartitionStatus.WAITERS)).isEqualTo(count));
  }

  @Test
  void aViewHasItsOwnDeadlineAndClosesNothing() {
    try (Cluster cluster = new Cluster(new Layout("2pl", 1))) {
      Space space = cluster.space;
      Transaction locker = space.elder();
      locker.write(space.x, locker.readForUpdate(space.x).orElse(1));
      try (Database hasty = space.db.withDeadline(Duration.ofMillis(100))) {
        assertThatExceptionOfType(UnavailableException.class)
            .isThrownBy(() -> hasty.execute(tx -> tx.write(space.x, 2)));
      }
      assertThat(space.db.get(space.x)).as("a get waits for no lock of a body").isEmpty();
      assertThat(locker.commit()).isTrue();
      assertThat(space.get(space.x)).isEqualTo(1);
      assertThatIllegalArgumentException().isThrownBy(() -> space.db.withDeadline(Duration.ZERO));
    }
  }
}
