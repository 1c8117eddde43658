package io.lsd.client.database;

import io.lsd.api.Limits;
import io.lsd.cc.Scheduler;
import io.lsd.client.thread.Threads;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads for the application's own code. As many work at once as there are cores, but a thread
 * that is stuck in a task stops counting, so no task holds up another for long. Thread-safe.
 */
final class Workers {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  /** Each transaction in flight may block in its body, and as many in actions on their results. */
  private static final int MOST_THREADS = CORES + 2 * Limits.ASYNC_IN_FLIGHT;

  private static final long REVIEW_MILLIS = 20;
  private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final class Worker extends Thread {
    /** The review during which it took its task, or -1 while it has none. */
    long takenInReview = -1;

    volatile boolean called = true;

    Worker() {
      super("lsd-async");
      setDaemon(true);
    }

    @Override
    public void run() {
      try {
        while (runNext() || rest()) {
          // What a task left behind is not meant for the next.
          Thread.interrupted();
        }
      } finally {
        ended(this);
      }
    }

    private boolean runNext() {
      Runnable task = take(this);
      if (task != null) {
        task.run();
      }
      return task != null;
    }

    /** Returns whether there is work again. */
    private boolean rest() {
      long end = System.nanoTime() + KEEP_ALIVE_NANOS;
      while (!called && !closed && end - System.nanoTime() > 0) {
        LockSupport.parkNanos(Workers.this, end - System.nanoTime());
        Thread.interrupted();
      }
      return called || !retire(this);
    }

    void discount() {
      stepAside(this);
    }
  }

  private final Scheduler scheduler;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final Set<Worker> all = new HashSet<>();
  private final Set<Worker> working = new HashSet<>();

  /** The one that worked last comes first, so that the others can time out. */
  private final Deque<Worker> idle = new ArrayDeque<>();

  private int mostWorking = CORES;
  private long reviews;
  private boolean reviewDue;
  private volatile boolean closed;

  Workers(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** If the current thread is a worker, another takes its place at once. */
  static void aboutToBlock() {
    if (Thread.currentThread() instanceof Worker worker) {
      worker.discount();
    }
  }

  void execute(Runnable task) {
    Worker called;
    synchronized (this) {
      tasks.add(task);
      called = call();
      reviewLater();
    }
    LockSupport.unpark(called);
  }

  /** Puts one more thread to work if there is room, and returns it to be woken. */
  private @Nullable Worker call() {
    if (tasks.isEmpty() || working.size() >= mostWorking) {
      return null;
    }
    Worker worker = idle.isEmpty() ? start() : idle.pop();
    if (worker != null) {
      working.add(worker);
      worker.called = true;
    }
    return worker;
  }

  private @Nullable Worker start() {
    if (closed && all.size() >= MOST_THREADS) {
      all.removeIf(worker -> !worker.isAlive());
    }
    if (all.size() >= MOST_THREADS) {
      return null;
    }
    try {
      Worker worker = new Worker();
      worker.start();
      all.add(worker);
      return worker;
    } catch (OutOfMemoryError noMoreThreads) {
      // The tasks stay queued, and the next review tries again.
      return null;
    }
  }

  /** The worker's next task, or null if it is now among the idle. */
  private synchronized @Nullable Runnable take(Worker worker) {
    working.remove(worker);
    if (tasks.isEmpty() || working.size() >= mostWorking) {
      worker.takenInReview = -1;
      worker.called = false;
      idle.push(worker);
      return null;
    }
    working.add(worker);
    worker.takenInReview = reviews;
    return tasks.remove();
  }

  private void stepAside(Worker worker) {
    Worker called;
    synchronized (this) {
      working.remove(worker);
      called = call();
    }
    LockSupport.unpark(called);
  }

  /** Returns false if the worker has been called meanwhile. */
  private synchronized boolean retire(Worker worker) {
    return idle.removeLastOccurrence(worker);
  }

  private synchronized void ended(Worker worker) {
    // One that is ending stays listed after closing, so that it is waited for.
    if (!closed) {
      all.remove(worker);
    }
    working.remove(worker);
  }

  private void reviewLater() {
    if (!reviewDue && !tasks.isEmpty()) {
      scheduler.schedule(REVIEW_MILLIS, this::review);
      reviewDue = true;
    }
  }

  /** Replaces the workers that are stuck. While most are, it doubles their number. */
  private synchronized void review() {
    reviewDue = false;
    int before = working.size();
    working.removeIf(this::isStuck);
    boolean mostAreStuck = !tasks.isEmpty() && 2 * working.size() < before;
    mostWorking =
        mostAreStuck ? Math.min(2 * mostWorking, MOST_THREADS) : Math.max(CORES, mostWorking / 2);
    reviews++;
    reviewLater();
    callAll();
  }

  private boolean isStuck(Worker worker) {
    Thread.State state = worker.getState();
    return worker.takenInReview >= 0
        && (worker.takenInReview < reviews
            || state == Thread.State.WAITING
            || state == Thread.State.TIMED_WAITING);
  }

  private void callAll() {
    for (int left = Math.min(tasks.size(), mostWorking); left > 0; left--) {
      LockSupport.unpark(call());
    }
  }

  /** Lets the tasks finish, and waits until then for the threads, except the caller's own. */
  void close(long untilMillis) {
    synchronized (this) {
      closed = true;
      idle.forEach(LockSupport::unpark);
    }
    for (List<Thread> left = others();
        !left.isEmpty() && SystemScheduler.now() < untilMillis;
        left = others()) {
      Threads.join(left, untilMillis);
    }
    synchronized (this) {
      // No review will come to replace those that are stuck.
      mostWorking = MOST_THREADS;
      callAll();
    }
  }

  private synchronized List<Thread> others() {
    List<Thread> others = new ArrayList<>(all);
    others.removeIf(thread -> !thread.isAlive() || thread.equals(Thread.currentThread()));
    return others;
  }
}
