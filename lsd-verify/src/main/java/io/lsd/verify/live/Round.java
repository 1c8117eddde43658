package io.lsd.verify.live;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.UnavailableException;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.workload.Keys;
import io.lsd.verify.workload.Trial;
import io.lsd.verify.workload.WorkloadClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** All workloads at once on fresh keys, for so short a time that their histories fit in memory. */
final class Round {
  private static final int DELETES_PER_TRANSACTION = 500;
  private static final int AUDIT_ATTEMPTS = 3;
  private static final int PATIENCE_SECONDS = 60;
  private static final int TRANSACTIONS_PER_WAIT = 8;
  private static final int POLL_MILLIS = 100;

  private final List<Trial> trials = new ArrayList<>();
  private final Semaphore committed = new Semaphore(0);
  private final Random random;
  private volatile boolean stopped;

  /** See {@link Trial} for {@code basic}. */
  Round(Random random, boolean basic, LongSupplier clock) {
    this.random = random;
    // Not from the seed: two runs on one cluster must not share keys.
    String name = UUID.randomUUID().toString();
    for (int i = 0; i < (basic ? Trial.BASIC_WORKLOADS : Trial.WORKLOADS); i++) {
      trials.add(
          new Trial(
              i,
              basic,
              name,
              random,
              clock,
              call -> committed.release(call.outcome() == Outcome.COMMITTED ? 1 : 0)));
    }
  }

  /** Runs transactions on so many threads until the action returns. */
  void runDuring(List<Database> databases, int clients, Runnable action) {
    List<CompletableFuture<?>> threads = new ArrayList<>();
    try {
      for (int i = 0; i < clients; i++) {
        WorkloadClient connection = new BlockingConnection(databases.get(i % databases.size()));
        Random own = new Random(random.nextLong());
        String name = "lsd-verify-" + i;
        threads.add(
            CompletableFuture.runAsync(
                () -> loop(connection, own), task -> new Thread(task, name).start()));
      }
      action.run();
    } finally {
      stopped = true;
      threads.forEach(thread -> thread.exceptionally(failure -> null).join());
    }
    threads.forEach(BlockingConnection::result);
  }

  private void loop(WorkloadClient connection, Random own) {
    try {
      while (!stopped) {
        Trial trial = trials.get(own.nextInt(trials.size()));
        if (own.nextInt(TRANSACTIONS_PER_WAIT) == 0) {
          trial.startWait(connection, own);
        }
        trial.runOne(connection, own).join();
      }
    } finally {
      stopped = true;
      committed.release(Short.MAX_VALUE);
    }
  }

  /** Waits for so many more commits, since a history of failures would pass any check. */
  void awaitCommits(int count) {
    committed.drainPermits();
    try {
      for (int i = 0; i < count && !stopped; i++) {
        if (!committed.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
          throw new UnavailableException(
              "no transaction committed in " + PATIENCE_SECONDS + " s; see 'lsd status'");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }

  /** Settles what is unknown, lets holds expire and waits fire, and reads all keys. */
  void audit(Database database) {
    WorkloadClient connection = new BlockingConnection(database);
    for (Trial trial : trials) {
      BlockingConnection.result(trial.settle(connection));
      poll(() -> read(trial, connection).isAtRest());
      poll(() -> !trial.hasOverdueWaits());
      trial.endWaits();
    }
  }

  /** Returns also if the condition never holds, which the trial's check then reports. */
  private static void poll(BooleanSupplier condition) {
    long endNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.getAsBoolean() && System.nanoTime() - endNanos < 0) {
      Verifier.sleep(POLL_MILLIS);
    }
  }

  private static Trial read(Trial trial, WorkloadClient connection) {
    for (int attempt = 1; !trial.audit(connection).join(); attempt++) {
      if (attempt == AUDIT_ATTEMPTS) {
        List<RecordedTransaction> history = trial.history();
        throw new UnavailableException(
            "cannot read the keys back to check them, or to remove them; they begin with '"
                + Keys.PREFIX
                + "': "
                + history.get(history.size() - 1).error());
      }
    }
    return trial;
  }

  /** Removes the keys that the audit found. */
  void cleanUp(Database database) {
    List<Key> keys = trials.stream().flatMap(trial -> trial.storedKeys().stream()).toList();
    for (int from = 0; from < keys.size(); from += DELETES_PER_TRANSACTION) {
      List<Key> some = keys.subList(from, Math.min(keys.size(), from + DELETES_PER_TRANSACTION));
      database.execute(tx -> some.forEach(tx::delete));
    }
  }

  List<Trial> trials() {
    return trials;
  }
}
