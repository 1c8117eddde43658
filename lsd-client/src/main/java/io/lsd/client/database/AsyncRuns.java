package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the bodies of {@link Database#runAsync}, and completes their futures, on the workers. */
final class AsyncRuns {
  private static final long SWEEP_MILLIS = 250;
  private static final Refusal CANCELLED =
      new Refusal(Reason.UNREACHABLE, "the transaction was cancelled, and nothing was written");

  private final Semaphore room = new Semaphore(Limits.ASYNC_IN_FLIGHT);
  private final Set<Result<?>> inFlight = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private final Scheduler scheduler;
  private final Workers workers;

  /** The future of one run. Those that depend on it are plain ones, and cancel nothing. */
  private final class Result<T extends @Nullable Object> extends CompletableFuture<T> {

    /** Null until it starts, and once it has ended, so that the future keeps no transaction. */
    private volatile @Nullable Attempts<T> running;

    private volatile @Nullable CompletableFuture<Boolean> lastAttempt;

    /** What it has to wait for before it starts. Once that is cancelled, it never does. */
    private final @Nullable CompletableFuture<?> connection;

    Result(@Nullable Attempts<T> run, @Nullable CompletableFuture<?> connection) {
      this.running = run;
      this.connection = connection;
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
      Attempts<T> run = running;
      boolean stopped =
          !isDone()
              && (run == null
                  ? connection != null && connection.cancel(false)
                  : run.cancellation().tryCancel(CANCELLED));
      return stopped ? super.cancel(mayInterruptIfRunning) : isCancelled();
    }

    void start(Supplier<Attempts<T>> connected) {
      Attempts<T> run;
      try {
        run = connected.get();
      } catch (RuntimeException | Error e) {
        leave();
        completeExceptionally(Await.cause(e));
        return;
      }
      running = run;
      attempt(run);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Every ending completes this.
    void attempt(Attempts<T> run) {
      try {
        CompletableFuture<Boolean> standing = run.attempt();
        lastAttempt = standing;
        standing.whenComplete(
            (stands, error) -> workers.execute(() -> attempted(run, stands, error)));
      } catch (RuntimeException | Error e) {
        attempted(run, false, e);
      }
    }

    private void attempted(Attempts<T> run, @Nullable Boolean stands, @Nullable Throwable error) {
      if (error != null) {
        finish(run, run.explain(Await.cause(error)));
      } else if (requireNonNull(stands)) {
        finish(run, run.thrown());
      } else {
        attempt(run);
      }
    }

    void giveUpIfOverdue(long nowMillis) {
      Attempts<T> run = running;
      if (run == null || nowMillis < run.deadlineMillis() + Await.OVERDUE_MILLIS) {
        return;
      }
      Refusal overdue = run.giveUp();
      if (overdue != null) {
        Throwable error = run.explain(overdue.toException());
        running = null;
        workers.execute(() -> finish(run, error));
      } else if (lastAttempt != null && lastAttempt.isDone()) {
        // It has committed, and an error may have cost the task that was to say so.
        workers.execute(() -> finish(run, run.thrown()));
      }
    }

    /** Gives up its room, and returns whether it still had it. */
    private boolean leave() {
      if (!inFlight.remove(this)) {
        return false;
      }
      running = null;
      room.release();
      return true;
    }

    private void finish(Attempts<T> run, @Nullable Throwable error) {
      if (!leave()) {
        return;
      }
      if (error == null) {
        complete(run.returned());
      } else if (CANCELLED.equals(run.cancellation().reason())) {
        super.cancel(false);
      } else {
        completeExceptionally(error);
      }
    }
  }

  AsyncRuns(Scheduler scheduler) {
    this.scheduler = scheduler;
    this.workers = new Workers(scheduler);
  }

  /** Runs what may be the application's code. */
  void execute(Runnable task) {
    workers.execute(task);
  }

  /** Starts the run once there is room for it. */
  <T extends @Nullable Object> CompletableFuture<T> start(Attempts<T> run) {
    LsdException noRoom = takeRoom(run.deadlineMillis());
    if (noRoom != null) {
      return CompletableFuture.failedFuture(noRoom);
    }
    Result<T> result = enter(new Result<>(run, null));
    if (run.runsABody()) {
      workers.execute(() -> result.attempt(run));
    } else {
      result.attempt(run);
    }
    return result;
  }

  /** The same for a run that can be made only once there is a connection. It has room meanwhile. */
  @SuppressWarnings("FutureReturnValueIgnored") // Every ending completes the result.
  <C, T extends @Nullable Object> CompletableFuture<T> startLater(
      long deadlineMillis, Supplier<CompletableFuture<C>> connect, Function<C, Attempts<T>> run) {
    LsdException noRoom = takeRoom(deadlineMillis);
    if (noRoom != null) {
      return CompletableFuture.failedFuture(noRoom);
    }
    CompletableFuture<C> connection = connect.get();
    Result<T> result = enter(new Result<>(null, connection));
    connection.whenComplete(
        (unused, error) -> workers.execute(() -> result.start(() -> run.apply(connection.join()))));
    return result;
  }

  /** Returns null, or why it got none. */
  private @Nullable LsdException takeRoom(long deadlineMillis) {
    try {
      return room.tryAcquire() || awaitRoom(deadlineMillis)
          ? null
          : new UnavailableException(
              "no room came free among the " + Limits.ASYNC_IN_FLIGHT + " transactions in flight");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Await.INTERRUPTED.toException();
    }
  }

  private <T extends @Nullable Object> Result<T> enter(Result<T> result) {
    inFlight.add(result);
    if (!sweeping.get() && sweeping.compareAndSet(false, true)) {
      scheduler.schedule(SWEEP_MILLIS, this::sweep);
    }
    return result;
  }

  private boolean awaitRoom(long deadlineMillis) throws InterruptedException {
    Workers.aboutToBlock();
    return room.tryAcquire(deadlineMillis - scheduler.nowMillis(), TimeUnit.MILLISECONDS);
  }

  private void sweep() {
    scheduler.schedule(SWEEP_MILLIS, this::sweep);
    long now = scheduler.nowMillis();
    inFlight.forEach(result -> result.giveUpIfOverdue(now));
  }

  /** Once the client is closed: waits at most until that time for the runs to fail. */
  void close(long untilMillis) {
    // Those that wait for room get it, and find the client closed.
    room.release(Limits.ASYNC_IN_FLIGHT);
    workers.close(untilMillis);
  }
}
