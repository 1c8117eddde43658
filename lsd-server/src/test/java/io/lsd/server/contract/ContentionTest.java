package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

class ContentionTest {
  @OnEveryEngine
  void aSaleNeitherOversellsNorSkipsAnOrderNumber(Space space) {
    space.put(space.x, 100);
    AtomicInteger attempts = new AtomicInteger();
    AtomicInteger refusals = new AtomicInteger();

    Threads.run(
        32,
        client -> {
          while (attempts.incrementAndGet() <= 1000) {
            if (!space.db.run(tx -> buy(space, tx))) {
              refusals.incrementAndGet();
            }
          }
        });

    assertThat(space.numbers(space.range("order")))
        .isEqualTo(LongStream.rangeClosed(1, 100).boxed().toList());
    assertThat(space.get(space.x)).isZero();
    assertThat(refusals).hasValue(900);
  }

  @OnEveryEngine
  void lazyBuyersRunOnceWhileTheStockLasts(Space space) {
    space.put(space.x, 100);
    AtomicInteger attempts = new AtomicInteger();
    AtomicInteger bodies = new AtomicInteger();

    Threads.run(
        32,
        client -> {
          while (attempts.incrementAndGet() < 100) {
            space.db.execute(
                tx -> {
                  bodies.incrementAndGet();
                  buy(space, tx);
                });
          }
        });

    assertThat(space.get(space.x)).isOne();
    if (space.layout.isLazy()) {
      assertThat(bodies).hasValue(99);
    }
  }

  private static boolean buy(Space space, Transaction tx) {
    LazyLong stock = tx.readForUpdate(space.x).asLong();
    if (!tx.isTrue(stock.gt(0))) {
      return false;
    }
    tx.write(space.x, stock.sub(1));
    LazyLong number = Space.add(tx, space.y, 1);
    tx.write(space.lazyKey("order", number), number);
    return true;
  }

  @OnEveryEngine
  void incrementsAreAllCountedAndLazyOnesNeverRunTwice(Space space) {
    long retries = space.db.statistics().retries();

    Threads.run(
        32,
        client -> {
          for (int i = 0; i < 100; i++) {
            Key own = space.key("own", client, i);
            space.db.execute(tx -> tx.write(own, Space.add(tx, space.x, 1)));
          }
        });

    if (space.layout.isLazy()) {
      assertThat(space.db.statistics().retries()).isEqualTo(retries);
    }
    assertThat(space.get(space.x)).isEqualTo(3200);
    assertThat(space.numbers(space.range("own")).stream().sorted().toList())
        .isEqualTo(LongStream.rangeClosed(1, 3200).boxed().toList());
  }

  @OnEveryEngine
  void aSlowTransactionOnAHotKeyDoesNotStarve(Space space) {
    AtomicBoolean done = new AtomicBoolean();
    AtomicLong increments = new AtomicLong();
    CompletableFuture<Void> crowd =
        Threads.start(
            () ->
                Threads.run(
                    64,
                    client -> {
                      while (!done.get()) {
                        space.db.execute(tx -> Space.add(tx, space.x, 1));
                        increments.incrementAndGet();
                      }
                    }));
    AtomicInteger attempts = new AtomicInteger();
    try {
      Cluster.eventually(() -> assertThat(increments).hasValueGreaterThan(64));
      space.db.execute(
          tx -> {
            attempts.incrementAndGet();
            long seen = tx.get(space.x).orElseThrow().asLong();
            Threads.dawdle(Duration.ofMillis(20));
            tx.write(space.x, seen + 1_000_000);
            tx.write(space.y, seen);
          });
    } finally {
      done.set(true);
      crowd.join();
    }

    assertThat(attempts).hasValueLessThan(100);
    assertThat(space.get(space.x)).isEqualTo(increments.get() + 1_000_000);
  }

  @OnEveryEngine
  void anAbsentKeyCountsFromItsDefault(Space space) {
    Threads.run(16, client -> space.db.execute(tx -> Space.add(tx, space.x, 1)));

    assertThat(space.get(space.x)).isEqualTo(16);
  }

  @OnEveryEngine
  void ofTwoThatFindARangeEmptyOneInserts(Space space) {
    Transaction first = space.db.begin();
    Transaction second = space.db.begin();
    assertThat(first.scan(space.range(), 1)).isEmpty();
    assertThat(second.scan(space.range(), 1)).isEmpty();
    first.write(space.x, 1);
    second.write(space.y, 2);

    assertThat(first.commit()).isTrue();
    assertThat(second.commit()).isFalse();
    assertThat(space.numbers(space.range())).containsExactly(1L);
  }

  @OnEveryEngine
  void transfersInEveryDirectionKeepTheTotalInEveryView(Space space) {
    List<Key> accounts = List.of(space.x, space.y, space.z);
    accounts.forEach(account -> space.put(account, 10));

    Threads.run(
        9,
        client -> {
          Random random = new Random(client);
          for (int i = 0; i < 20; i++) {
            Key from = accounts.get(random.nextInt(3));
            Key to = accounts.get(random.nextInt(3));
            space.db.execute(
                tx -> {
                  if (tx.isTrue(tx.read(from).asLong().gte(7))) {
                    Space.add(tx, from, -7);
                    Space.add(tx, to, 7);
                  }
                });
            List<Long> balances =
                switch (client % 3) {
                  case 0 -> space.db.snapshot(view -> Space.numbers(view.scan(space.range(), 10)));
                  case 1 -> space.numbers(space.range());
                  default ->
                      space
                          .db
                          .run(tx -> accounts.stream().map(key -> tx.read(key).asLong()).toList())
                          .stream()
                          .map(LazyLong::get)
                          .toList();
                };
            assertThat(balances).allMatch(balance -> balance >= 0);
            assertThat(balances.stream().mapToLong(balance -> balance).sum()).isEqualTo(30);
          }
        });
  }
}
