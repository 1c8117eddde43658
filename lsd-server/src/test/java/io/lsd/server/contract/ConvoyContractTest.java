package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.ConflictException;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Sales with two hot keys on two partitions, as applications make them. */
class ConvoyContractTest {
  private static final int THREADS = 8;
  private static final int RIDERS = 200;

  @OnEveryEngine
  void salesRideOnALazyEngineWithSeveralPartitionsAndEachIsWhole(Space space) {
    boolean rides = space.layout.isLazy() && space.layout.partitions() > 1;
    LongSupplier riders = ridersFromNowOn(space.db);
    Group orders = space.group(2);
    AtomicLong attempts = new AtomicLong();
    Set<Long> numbers = ConcurrentHashMap.newKeySet();
    onThreads(
        () -> rides ? riders.getAsLong() >= RIDERS : attempts.get() >= 40,
        () -> {
          boolean paid = attempts.incrementAndGet() % 5 > 0;
          try {
            assertThat(numbers.add(space.db.run(tx -> sell(space, tx, orders, paid)).get()))
                .isTrue();
            assertThat(paid).isTrue();
          } catch (RequirementFailedException unpaid) {
            assertThat(paid).isFalse();
          }
        });

    assertThat(riders.getAsLong() > 0).isEqualTo(rides);
    assertThat(space.get(space.x)).isEqualTo(numbers.size());
    assertThat(space.get(space.y)).isEqualTo(5L * numbers.size());
    assertThat(space.numbers(KeyRange.prefix(orders.key())))
        .containsExactlyInAnyOrderElementsOf(numbers);
    Key last = orders.key("order", numbers.size());
    assertThat(space.db.<Optional<Instant>>run(tx -> tx.expiresAt(last))).isPresent();
  }

  @OnEveryEngine
  void thePapersInterfaceNeverRides(Space space) {
    LongSupplier riders = ridersFromNowOn(space.db);
    AtomicLong sold = new AtomicLong();
    onThreads(
        () -> sold.get() >= 40,
        () -> {
          try (Transaction tx = space.db.begin()) {
            sell(space, tx, space.group(2), true);
            sold.addAndGet(tx.commit() ? 1 : 0);
          } catch (ConflictException expected) {
            // The next try may get through.
          }
        });

    assertThat(riders.getAsLong()).isZero();
    assertThat(space.get(space.x)).isEqualTo(sold.get());
  }

  private static LongSupplier ridersFromNowOn(Database db) {
    long before = db.statistics().convoyCommits();
    return () -> db.statistics().convoyCommits() - before;
  }

  private static LazyLong sell(Space space, Transaction tx, Group orders, boolean paid) {
    LazyLong number = Space.add(tx, space.x, 1);
    tx.require(Space.add(tx, space.y, 5).gt(paid ? 0 : Long.MAX_VALUE), "unpaid");
    LazyKey order = orders.lazyKey("order", number);
    tx.write(order, number);
    tx.expire(order, Duration.ofDays(1));
    return number;
  }

  private static void onThreads(BooleanSupplier enough, Runnable sale) {
    Runnable loop =
        () -> {
          while (!enough.getAsBoolean()) {
            sale.run();
          }
        };
    Stream.generate(() -> CompletableFuture.runAsync(loop, task -> new Thread(task).start()))
        .limit(THREADS)
        .toList()
        .forEach(CompletableFuture::join);
  }
}
