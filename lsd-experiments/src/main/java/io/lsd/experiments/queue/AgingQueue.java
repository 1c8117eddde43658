package io.lsd.experiments.queue;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.LongStream;

/** The queue of {@code docs/recipes.md}, which checks that its jobs come out in order. */
public final class AgingQueue {
  /** Enough to span several of the store's flushes. */
  public static final int TIMED_JOBS = 3000;

  private static final int BATCH_JOBS = 500;

  /** The time to take one job, in milliseconds. */
  public record Speed(double mean, double median, double p99) {}

  private final Database db;
  private final Group queue = Group.of("queue", UUID.randomUUID());
  private long added;
  private long taken;

  public AgingQueue(Database db) {
    this.db = db;
  }

  /** How many jobs have passed. */
  public long taken() {
    return taken;
  }

  /** Passes jobs through in batches. With a backlog, all are added before the first is taken. */
  public void pass(long jobs, boolean backlog) {
    long goal = taken + jobs;
    while (taken < goal) {
      do {
        add((int) Math.min(BATCH_JOBS, goal - added));
      } while (backlog && added < goal);
      while (taken < added) {
        take(BATCH_JOBS);
      }
    }
  }

  /** Adds and takes jobs one by one, and times the taking. */
  public Speed measure() {
    double[] millis = new double[TIMED_JOBS];
    for (int i = 0; i < millis.length; i++) {
      add(1);
      long startNanos = System.nanoTime();
      take(1);
      millis[i] = (double) (System.nanoTime() - startNanos) / 1e6;
    }
    Arrays.sort(millis);
    return new Speed(
        Arrays.stream(millis).average().orElseThrow(),
        millis[millis.length / 2],
        millis[millis.length * 99 / 100]);
  }

  /** Removes the queue's last key. */
  public void drop() {
    db.execute(tx -> tx.delete(queue.key("tail")));
  }

  private void add(int jobs) {
    Key tail = queue.key("tail");
    db.execute(
        tx -> {
          LazyLong position = tx.read(tail).orElse(0).asLong();
          for (int i = 0; i < jobs; i++) {
            tx.write(queue.lazyKey("job", position.add(i)), job(added + i));
          }
          tx.write(tail, position.add(jobs));
        });
    added += jobs;
  }

  private void take(int jobs) {
    List<Entry> first =
        db.run(
            tx -> {
              List<Entry> found = tx.scan(KeyRange.prefix(queue.key("job")), jobs);
              found.forEach(job -> tx.delete(job.key()));
              return found;
            });
    List<String> expected =
        LongStream.range(taken, Math.min(added, taken + jobs)).mapToObj(AgingQueue::job).toList();
    if (!first.stream().map(job -> job.value().asString()).toList().equals(expected)) {
      throw new IllegalStateException("the queue gave the wrong jobs after " + taken);
    }
    taken += first.size();
  }

  private static String job(long number) {
    return "welcome customer " + number;
  }
}
