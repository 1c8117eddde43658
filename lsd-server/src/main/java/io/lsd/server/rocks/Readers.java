package io.lsd.server.rocks;

import io.lsd.server.owner.PartitionThreads;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.rocksdb.RocksDBException;

/**
 * The threads that read, so that the owner never waits for the disk. The small reads of one round
 * share a thread and a wake-up. A thread gets more work only after the owner has taken its results,
 * which bounds their memory. Owner thread only.
 */
public final class Readers implements AutoCloseable {
  private static final int THREADS = 4;
  private static final int GROUP_JOBS = 64;
  private static final long GROUP_BYTES = 1 << 20;
  private static final long GROUP_NANOS = 2_000_000;

  /** What was read, about how large it is, and what the owner does with it. */
  public record Result(long bytes, Runnable callback) {}

  /** Runs on a reader thread. */
  public interface Job {
    Result run() throws RocksDBException;
  }

  private final Callbacks callbacks;
  private final ExecutorService threads;
  private final Deque<List<Job>> waiting = new ArrayDeque<>();
  private List<Job> gathering = new ArrayList<>();
  private int running;

  Readers(Tables tables, Callbacks callbacks) {
    this.callbacks = callbacks;
    String name = "lsd-read-" + tables.folder.getFileName();
    this.threads =
        Executors.newFixedThreadPool(THREADS, task -> PartitionThreads.daemon(name, task));
  }

  void submitSmall(Job job) {
    if (gathering.isEmpty()) {
      callbacks.deliver(this::endGroup);
    }
    gathering.add(job);
    if (gathering.size() == GROUP_JOBS) {
      endGroup();
    }
  }

  public void submit(Job job) {
    waiting.add(List.of(job));
    dispatch();
  }

  private void endGroup() {
    if (!gathering.isEmpty()) {
      waiting.add(gathering);
      gathering = new ArrayList<>();
      dispatch();
    }
  }

  private void dispatch() {
    for (; running < THREADS && !waiting.isEmpty(); running++) {
      List<Job> group = waiting.remove();
      threads.execute(() -> read(group));
    }
  }

  private void read(List<Job> group) {
    try {
      List<Result> results = new ArrayList<>(group.size());
      long startNanos = System.nanoTime();
      long bytes = 0;
      for (Job job : group) {
        Result result = job.run();
        results.add(result);
        bytes += result.bytes;
        if (bytes > GROUP_BYTES || System.nanoTime() - startNanos > GROUP_NANOS) {
          break;
        }
      }
      callbacks.deliver(() -> finish(group, results));
    } catch (RocksDBException | RuntimeException | Error failure) {
      callbacks.fail("read from", failure);
    }
  }

  /** What a slow group has left is halved, so that a slow disk gets all the threads. */
  private void finish(List<Job> group, List<Result> results) {
    running--;
    int middle = (results.size() + group.size()) / 2;
    if (middle < group.size()) {
      waiting.addFirst(group.subList(middle, group.size()));
    }
    if (results.size() < middle) {
      waiting.addFirst(group.subList(results.size(), middle));
    }
    dispatch();
    results.forEach(result -> result.callback.run());
  }

  /** Waits for the reads in progress. */
  @Override
  public void close() {
    PartitionThreads.finish(threads);
  }
}
