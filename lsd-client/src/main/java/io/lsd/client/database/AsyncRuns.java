package io.lsd.client.database;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.api.UnavailableException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Runs the bodies of {@link Database#runAsync}, and completes their futures away from the network
 * threads. A body that waits for a server makes the pool add a thread, so it delays no other.
 */
final class AsyncRuns {
  private static final int KEEP_ALIVE_SECONDS = 30;

  private final Semaphore room = new Semaphore(Limits.ASYNC_IN_FLIGHT);
  private final long timeoutMillis;
  private final ForkJoinPool pool;

  AsyncRuns(long timeoutMillis) {
    int cores = Runtime.getRuntime().availableProcessors();
    this.timeoutMillis = timeoutMillis;
    this.pool =
        new ForkJoinPool(
            cores,
            AsyncRuns::newThread,
            null,
            true,
            0,
            cores + 2 * Limits.ASYNC_IN_FLIGHT,
            1,
            saturated -> true,
            KEEP_ALIVE_SECONDS,
            TimeUnit.SECONDS);
  }

  private static ForkJoinWorkerThread newThread(ForkJoinPool pool) {
    ForkJoinWorkerThread thread = new ForkJoinWorkerThread(pool) {};
    thread.setName("lsd-async");
    return thread;
  }

  /** Starts the run once there is room for it. */
  <T extends @Nullable Object> CompletableFuture<T> start(Run<T> run) {
    CompletableFuture<T> result = new CompletableFuture<>();
    if (room.tryAcquire() || awaitRoom()) {
      execute(() -> attempt(run, result));
    } else {
      result.completeExceptionally(
          new UnavailableException(
              "no room came free among the " + Limits.ASYNC_IN_FLIGHT + " transactions in flight"));
    }
    return result;
  }

  /** The caller may be one of the pool's own threads, which the pool must then replace. */
  private boolean awaitRoom() {
    AtomicBoolean acquired = new AtomicBoolean();
    try {
      ForkJoinPool.managedBlock(
          new ForkJoinPool.ManagedBlocker() {
            @Override
            public boolean block() throws InterruptedException {
              acquired.set(room.tryAcquire(timeoutMillis, TimeUnit.MILLISECONDS));
              return true;
            }

            @Override
            public boolean isReleasable() {
              return false;
            }
          });
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return acquired.get();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every ending completes `result`.
  private <T extends @Nullable Object> void attempt(Run<T> run, CompletableFuture<T> result) {
    try {
      run.attempt()
          .whenComplete(
              (stands, error) ->
                  execute(
                      () -> {
                        if (error == null && !stands) {
                          attempt(run, result);
                        } else {
                          finish(run, result, error == null ? run.thrown() : Await.cause(error));
                        }
                      }));
    } catch (RuntimeException | Error e) {
      finish(run, result, e);
    }
  }

  private <T extends @Nullable Object> void finish(
      Run<T> run, CompletableFuture<T> result, @Nullable Throwable error) {
    room.release();
    if (error == null) {
      result.complete(run.returned());
    } else {
      result.completeExceptionally(error);
    }
  }

  private void execute(Runnable task) {
    try {
      pool.execute(task);
    } catch (RejectedExecutionException e) {
      // The database is closed, so the task only has its future left to fail.
      task.run();
    }
  }

  void close() {
    pool.shutdown();
  }
}
