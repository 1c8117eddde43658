package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.raft.peer.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** Threads that move money between accounts until they are stopped, and note each transfer. */
final class Transfers implements AutoCloseable {
  private static final int ACCOUNTS = 8;

  private final Database db;
  private final AtomicLong started = new AtomicLong();
  private final AtomicLong done = new AtomicLong();
  private final AtomicLongArray expected = new AtomicLongArray(ACCOUNTS);
  private final List<CompletableFuture<Void>> threads = new ArrayList<>();
  private volatile boolean stopped;

  Transfers(Database db) {
    this.db = db;
    for (int i = 0; i < 4; i++) {
      Random random = new Random(i);
      threads.add(CompletableFuture.runAsync(() -> run(random), task -> new Thread(task).start()));
    }
  }

  private void run(Random random) {
    while (!stopped) {
      int from = random.nextInt(ACCOUNTS);
      int to = random.nextInt(ACCOUNTS);
      long number = started.incrementAndGet();
      db.execute(
          tx -> {
            add(tx, Key.of("account", from), -number);
            add(tx, Key.of("account", to), number);
            add(tx, Key.of("transfer", number), 1);
          });
      expected.addAndGet(from, -number);
      expected.addAndGet(to, number);
      done.incrementAndGet();
      // The members need most of the processor.
      Clock.pause(10);
    }
  }

  private static void add(Transaction tx, Key key, long amount) {
    tx.write(key, tx.read(key).orElse(0).asLong().add(amount));
  }

  /** Returns once further transfers have committed. */
  void awaitProgress() {
    long goal = done.get() + 20;
    Members.eventually(
        () -> {
          threads.forEach(thread -> thread.getNow(null));
          assertThat(done).hasValueGreaterThan(goal);
        });
  }

  /** Stops, and checks that no caller saw an error and that each transfer is there once. */
  @Override
  public void close() {
    stopped = true;
    try (db) {
      threads.forEach(CompletableFuture::join);
      assertThat(
              db.run(
                      tx ->
                          tx.stream(KeyRange.prefix(Key.of("transfer")))
                              .map(entry -> entry.value().asLong())
                              .toList())
                  .toArray())
          .hasSize(done.intValue())
          .containsOnly(1L);
      for (int account = 0; account < ACCOUNTS; account++) {
        Key key = Key.of("account", account);
        assertThat(db.run(tx -> tx.get(key)).map(Value::asLong).orElse(0L))
            .isEqualTo(expected.get(account));
      }
    }
  }
}
