package io.lsd.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Drives a workload in a closed loop: each client starts a transaction when its last one ends. */
public final class Driver implements AutoCloseable {
  private static final long PROGRESS_MILLIS = 200;

  /** Enough for a commit to pass the default deadline, and for the question of its outcome too. */
  private static final Duration LONGEST_DRAIN = Duration.ofSeconds(70);

  private final Load load;
  private final long startNanos = System.nanoTime();
  private volatile long endNanos;
  private final List<TaskSource.Client> clients;
  private final List<Tally> tallies = new ArrayList<>();
  private final CountDownLatch running;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  private Driver(Load load, int types, List<TaskSource.Client> clients) {
    this.clients = clients;
    this.load = load;
    long windowNanos = startNanos + load.warmup().toNanos();
    endNanos = windowNanos + load.window().toNanos();
    running = new CountDownLatch(load.clients());
    for (int type = 0; type < types; type++) {
      tallies.add(new Tally(windowNanos, endNanos));
    }
  }

  /** Warms up, measures, and waits for the transactions under way, so that all are counted. */
  public static Measurement run(TaskSource workload, Load load, RunListener progress) {
    try (Driver driver = start(workload, load)) {
      driver.await(progress);
      return driver.measurement(workload.types());
    }
  }

  /** Opens the clients and lets them run, for a caller that counts for itself. */
  public static Driver start(TaskSource workload, Load load) {
    List<TaskSource.Client> clients = new ArrayList<>();
    try {
      SplittableRandom seeds = new SplittableRandom(load.seed());
      for (int index = 0; index < load.clients(); index++) {
        clients.add(workload.client(index, seeds.split()));
      }
      Driver driver = new Driver(load, workload.types().size(), clients);
      clients.forEach(driver::launch);
      return driver;
    } catch (RuntimeException | Error failure) {
      clients.forEach(TaskSource.Client::close);
      throw failure;
    }
  }

  /** Since the start. */
  public long commits() {
    return tallies.stream().mapToLong(Tally::commitsInRun).sum();
  }

  /** Lets no client draw another transaction. */
  public void stop() {
    endNanos = System.nanoTime();
  }

  /** Waits for the transactions under way, so that all are counted. */
  public void awaitEnd() {
    await(RunListener.NONE);
  }

  @Override
  public void close() {
    clients.forEach(TaskSource.Client::close);
  }

  private void launch(TaskSource.Client client) {
    if (load.asynchronous()) {
      startNext(client);
      return;
    }
    Thread thread = new Thread(() -> loop(client), "bench-client");
    thread.setDaemon(true);
    thread.start();
  }

  private void loop(TaskSource.Client client) {
    try {
      for (Task call = next(client); call != null; call = next(client)) {
        Tally tally = tallies.get(call.type());
        long beganNanos = System.nanoTime();
        Task.Ending ending = call.run(tally);
        tally.ended(ending, call.size(), beganNanos, System.nanoTime());
      }
      running.countDown();
    } catch (Throwable thrown) {
      fail(thrown);
    }
  }

  /** Loops over calls that are done at once, which would otherwise grow the stack without end. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback handles its own failures.
  private void startNext(TaskSource.Client client) {
    try {
      for (Task call = next(client); call != null; call = next(client)) {
        Tally tally = tallies.get(call.type());
        int size = call.size();
        long beganNanos = System.nanoTime();
        CompletableFuture<Task.Ending> future = call.start(tally);
        if (!future.isDone()) {
          future.whenComplete(
              (ending, thrown) -> {
                if (thrown != null) {
                  fail(thrown);
                  return;
                }
                tally.ended(ending, size, beganNanos, System.nanoTime());
                startNext(client);
              });
          return;
        }
        tally.ended(future.join(), size, beganNanos, System.nanoTime());
      }
      running.countDown();
    } catch (Throwable thrown) {
      fail(thrown);
    }
  }

  private @Nullable Task next(TaskSource.Client client) {
    return failure.get() == null && System.nanoTime() - endNanos < 0 ? client.next() : null;
  }

  private void fail(Throwable thrown) {
    boolean wrapped = thrown instanceof CompletionException && thrown.getCause() != null;
    failure.compareAndSet(null, wrapped ? thrown.getCause() : thrown);
    running.countDown();
  }

  private void await(RunListener progress) {
    try {
      while (!running.await(PROGRESS_MILLIS, TimeUnit.MILLISECONDS)) {
        long nowNanos = System.nanoTime();
        if (nowNanos - endNanos > LONGEST_DRAIN.toNanos()) {
          throw new IllegalStateException(
              "%d transactions had no answer %d s after the run; check that the servers are up"
                  .formatted(running.getCount(), LONGEST_DRAIN.toSeconds()));
        }
        progress.update(load, Duration.ofNanos(nowNanos - startNanos), commits());
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      failure.compareAndSet(null, new IllegalStateException("the run was interrupted", interrupt));
    } catch (RuntimeException thrown) {
      failure.compareAndSet(null, thrown);
    }
    throwAnyFailure();
  }

  /** Throws what has ended the run, if anything has. */
  public void throwAnyFailure() {
    Throwable thrown = failure.get();
    if (thrown != null) {
      throw thrown instanceof RuntimeException unchecked
          ? unchecked
          : new CompletionException(thrown);
    }
  }

  private Measurement measurement(List<String> names) {
    long unusedNanos = Math.max(0, endNanos - System.nanoTime());
    double seconds = Math.max(0, load.window().toNanos() - unusedNanos) / 1e9;
    Map<String, Figures> types = new LinkedHashMap<>();
    for (int type = 0; type < names.size(); type++) {
      types.put(names.get(type), Tally.figures(List.of(tallies.get(type)), seconds));
    }
    return new Measurement(load, Tally.figures(tallies, seconds), types);
  }
}
