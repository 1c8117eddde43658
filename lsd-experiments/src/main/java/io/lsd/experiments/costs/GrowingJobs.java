package io.lsd.experiments.costs;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Jobs whose cost should be about proportional to their size. */
enum GrowingJobs {
  SCANS_AND_WRITES("n / 20 scans and n writes in their range", 9_900) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(
          db,
          tx -> {
            for (int i = 0; i < n / 20; i++) {
              tx.scan(i % 2 == 0 ? keys.rows() : KeyRange.prefix(keys.row(i)), 1);
            }
            keys.rows(n).forEach(key -> tx.write(key, 1));
          });
    }
  },
  SCANS_AFTER_WRITES("n writes, then n / 20 scans of the first", 9_900) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(
          db,
          tx -> {
            keys.rows(n).forEach(key -> tx.write(key, 1));
            for (int i = 0; i < n / 20; i++) {
              FreshKeys.expect(tx.scan(keys.rows(), 1).size(), 1);
            }
          });
    }
  },
  SCAN_AND_DELETE("n times scan the first and delete it", 500) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      db.execute(tx -> keys.rows(n).forEach(key -> tx.write(key, 1)));
      return time(
          db,
          tx -> {
            for (int i = 0; i < n; i++) {
              tx.delete(tx.scan(keys.rows(), 1).get(0).key());
            }
          });
    }
  },
  FUTURE_KEYS("n reads mixed with writes to future keys", 1_000) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(
          db,
          tx -> {
            for (int i = 0; i < n; i++) {
              tx.write(keys.row(FreshKeys.count(tx, keys.other(0, i)).add(i)), i);
            }
          });
    }
  },
  GET_CHAIN("get() on each of n chained increments", 500) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(
          () -> {
            List<LazyLong> links = db.run(tx -> chain(tx, keys, n, link -> {}));
            for (int i = 0; i < n; i++) {
              FreshKeys.expect(links.get(i).get(), i + 1L);
            }
          });
    }
  },
  RESOLVE_CHAIN("resolve each of n chained increments", 500) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(db, tx -> chain(tx, keys, n, tx::resolve));
    }
  },
  ASK_CHAIN("isTrue on each of n chained increments", 1_000) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(db, tx -> chain(tx, keys, n, link -> tx.isTrue(link.gt(0))));
    }
  },
  SNAPSHOT_GET_ALL("a snapshot's getAll of n long keys, 32 KiB each", 200) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      List<Key> rows = IntStream.range(0, n).mapToObj(i -> keys.row(i, 2_000)).toList();
      for (int from = 0; from < n; from += 100) {
        List<Key> some = rows.subList(from, Math.min(n, from + 100));
        db.execute(tx -> some.forEach(key -> tx.write(key, new byte[32 << 10])));
      }
      return time(() -> FreshKeys.expect(db.snapshot(view -> view.getAll(rows).size()), n));
    }
  },
  HOLDERS("n open transactions read one key", 1_000) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return time(
          () -> {
            List<Transaction> open = Stream.generate(db::begin).limit(n).toList();
            open.forEach(tx -> tx.get(keys.row(0)));
            open.forEach(Transaction::abort);
            db.execute(tx -> tx.write(keys.row(0), 1));
          });
    }
  },
  WAITERS("n commits queue for one key", 400) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return queue(db, keys, n, i -> keys.other(0, i));
    }
  },
  CROSSED_WAITERS("n commits queue for two keys, on two partitions", 400) {
    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      return queue(db, keys, n, i -> keys.other(0, 0));
    }
  },
  BESIDE_A_WAITER("40 commits while one of n keys waits for a lock", 9_900) {
    @Override
    boolean appliesTo(String engine) {
      return engine.startsWith("2pl");
    }

    @Override
    long nanos(Database db, FreshKeys keys, int n) {
      Transaction holder = db.begin();
      holder.scan(keys.rows(), 1);
      CompletableFuture<Integer> waiter =
          db.runAsync(
              tx -> {
                keys.rows(n).forEach(key -> tx.write(key, 1));
                return n;
              });
      // Time for the large commit to arrive and be queued.
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(10L * n));
      long nanos =
          time(
              () -> {
                for (int i = 0; i < 40; i++) {
                  db.execute(tx -> tx.write(keys.other(0, 0), tx.get(keys.other(0, 1)).isEmpty()));
                }
              });
      if (waiter.isDone()) {
        throw new IllegalStateException("the large commit did not wait");
      }
      holder.abort();
      waiter.join();
      return nanos;
    }
  };

  final String description;

  /** The smaller of its two sizes. */
  final int size;

  GrowingJobs(String description, int size) {
    this.description = description;
    this.size = size;
  }

  /** Prepares the job, runs it, and returns how long that run took. */
  abstract long nanos(Database db, FreshKeys keys, int n);

  boolean appliesTo(String engine) {
    return true;
  }

  /** Each commit writes a key that was locked when it came, and a second one. */
  private static long queue(Database db, FreshKeys keys, int n, IntFunction<Key> second) {
    return time(
        () -> {
          Transaction holder = db.begin();
          holder.get(keys.other(1, 0));
          List<CompletableFuture<Integer>> waiters =
              IntStream.range(0, n)
                  .mapToObj(
                      i ->
                          db.runAsync(
                              tx -> {
                                tx.write(keys.other(1, 0), i);
                                tx.write(second.apply(i), i);
                                return i;
                              }))
                  .toList();
          holder.abort();
          waiters.forEach(CompletableFuture::join);
        });
  }

  private static List<LazyLong> chain(
      Transaction tx, FreshKeys keys, int n, Consumer<LazyLong> each) {
    List<LazyLong> links = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      LazyLong next = FreshKeys.count(tx, keys.row(0)).add(1);
      tx.write(keys.row(0), next);
      each.accept(next);
      links.add(next);
    }
    return links;
  }

  private static long time(Database db, Consumer<Transaction> body) {
    return time(() -> db.execute(body));
  }

  private static long time(Runnable job) {
    long start = System.nanoTime();
    job.run();
    return System.nanoTime() - start;
  }
}
