package io.lsd.experiments.costs;

import io.lsd.api.Database;
import io.lsd.api.Key;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** Another client, which commits one small write after the other to the first partition. */
final class Bystander {
  private static final long PAUSE_NANOS = 5_000_000;

  private volatile boolean stopped;

  private Bystander() {}

  /** The longest that one of its commits took while the job ran, in nanoseconds. */
  static long longestWait(Database db, Runnable job) {
    Bystander bystander = new Bystander();
    CompletableFuture<Long> longest =
        CompletableFuture.supplyAsync(
            () -> bystander.commitUntilStopped(db), task -> new Thread(task, "bystander").start());
    try {
      job.run();
    } finally {
      bystander.stopped = true;
    }
    return longest.join();
  }

  private long commitUntilStopped(Database db) {
    Key key = new FreshKeys().row(0);
    long longest = 0;
    do {
      long start = System.nanoTime();
      db.execute(tx -> tx.write(key, start));
      longest = Math.max(longest, System.nanoTime() - start);
      LockSupport.parkNanos(PAUSE_NANOS);
    } while (!stopped);
    return longest;
  }
}
