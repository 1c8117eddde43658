package io.lsd.server.owner;

import io.lsd.cc.Scheduler;
import io.lsd.twopc.message.Network;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The work of the thread that owns a partition, which alternates between {@link #runDue} and
 * sleeping. Any thread may call {@link #execute}; the rest is for the owner alone.
 */
public final class EventLoop implements Scheduler, Executor {
  /** So that a flood of tasks cannot keep the owner from flushing or from its sockets. */
  private static final int TASKS_PER_ROUND = 4096;

  private static final long LONGEST_SLEEP_MILLIS = 1000;

  private record Timer(long dueMillis, Runnable task) {}

  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Timer> timers = new PriorityQueue<>(Comparator.comparing(Timer::dueMillis));
  private final AtomicBoolean sleeping = new AtomicBoolean();
  private final InstantSource clock;
  private volatile Runnable wakeUp = () -> {};
  private boolean takesChores;
  private @Nullable Runnable chore;

  public EventLoop() {
    this(InstantSource.system());
  }

  /** The clock gives the time of day, by which keys expire. */
  public EventLoop(InstantSource clock) {
    this.clock = clock;
  }

  /** How to end the owner's sleep. If it comes just before the sleep, it must end that one. */
  public void wakeWith(Runnable wakeUp) {
    this.wakeUp = wakeUp;
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    if (sleeping.get() && sleeping.compareAndSet(true, false)) {
      wakeUp.run();
    }
  }

  @Override
  public long wallMillis() {
    return clock.millis();
  }

  @Override
  public long nowMillis() {
    return System.nanoTime() / 1_000_000;
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    timers.add(new Timer(nowMillis() + delayMillis, task));
  }

  /** The network, with its callbacks on the owner thread. */
  public Network answering(Network network) {
    return (partition, request, deadlineMillis, callback) ->
        network.call(
            partition, request, deadlineMillis, reply -> execute(() -> callback.accept(reply)));
  }

  /**
   * From now on the owner calls {@link #takeChore} after each round, and runs it under a {@link
   * Relief}.
   */
  public void takeChores() {
    takesChores = true;
  }

  /**
   * Offers a job that blocks, though as a rule for less than two wake-ups are worth. It must use
   * nothing that belongs to the owner. Returns whether this thread will run it after the round.
   */
  public boolean offerChore(Runnable job) {
    boolean taken = takesChores && chore == null;
    if (taken) {
      chore = job;
    }
    return taken;
  }

  public @Nullable Runnable takeChore() {
    Runnable taken = chore;
    chore = null;
    return taken;
  }

  /** Runs the tasks that have come and the timers that are due. */
  public void runDue() {
    sleeping.set(false);
    for (int i = 0; i < TASKS_PER_ROUND && !tasks.isEmpty(); i++) {
      tasks.remove().run();
    }
    long now = nowMillis();
    while (!timers.isEmpty() && timers.element().dueMillis <= now) {
      timers.remove().task.run();
    }
  }

  /** Announces a sleep, and returns how long it may last: 0 if there is work. */
  public long sleepMillis() {
    sleeping.set(true);
    if (!tasks.isEmpty()) {
      return 0;
    }
    return timers.isEmpty()
        ? LONGEST_SLEEP_MILLIS
        : Math.max(0, timers.element().dueMillis - nowMillis());
  }
}
