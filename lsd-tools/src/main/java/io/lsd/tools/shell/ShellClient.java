package io.lsd.tools.shell;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.UnavailableException;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The shell's way to the cluster. People type slowly and hold locks meanwhile, so commands have a
 * long deadline. A second client with a short one finds out whether a slow command waits for a lock
 * or for a server that is gone. Closing the clients is what ends a wait; the next command connects
 * anew.
 */
final class ShellClient implements AutoCloseable {
  private static final Duration QUIET_WAIT = Duration.ofSeconds(2);
  private static final int LAST_SLOT = 4095;
  private static final String INTERRUPTED = "interrupted";

  private record Clients(Database patient, Database brief) {}

  private final Supplier<Database> connectPatiently;
  private final Supplier<Database> connectBriefly;
  private final Output out;
  private final ScheduledThreadPoolExecutor timer;
  private final AtomicReference<@Nullable Clients> clients = new AtomicReference<>();
  private volatile @Nullable Watch current;

  ShellClient(Supplier<Database> connectPatiently, Supplier<Database> connectBriefly, Output out) {
    this.connectPatiently = connectPatiently;
    this.connectBriefly = connectBriefly;
    this.out = out;
    timer =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = new Thread(task, "lsd-shell-watch");
              thread.setDaemon(true);
              return thread;
            });
    timer.setRemoveOnCancelPolicy(true);
  }

  /** Connects at the first use, so that help needs no server. */
  Database database() {
    Clients open = clients.get();
    if (open == null) {
      Database brief = connectBriefly.get();
      try {
        open = new Clients(connectPatiently.get(), brief);
      } catch (RuntimeException failure) {
        brief.close();
        throw failure;
      }
      clients.set(open);
    }
    return open.patient();
  }

  /** Runs a command on this thread, and gives it up if a server stops answering. */
  void watch(Runnable command) {
    Watch watch = new Watch();
    long millis = QUIET_WAIT.toMillis();
    Future<?> checks =
        timer.scheduleWithFixedDelay(watch::check, millis, millis, TimeUnit.MILLISECONDS);
    try {
      run(command, watch);
    } finally {
      checks.cancel(false);
    }
  }

  /** Runs a command that outlasts servers, so that only an interrupt gives it up. */
  void await(Runnable command) {
    run(command, new Watch());
  }

  private void run(Runnable command, Watch watch) {
    current = watch;
    try {
      command.run();
    } catch (LsdException | IllegalStateException failure) {
      throw watch.explain(failure);
    } finally {
      watch.end();
    }
  }

  /** Gives up the running command, if there is one. For any thread. */
  void interrupt() {
    Watch watch = current;
    if (watch != null) {
      watch.giveUp(INTERRUPTED);
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
    disconnect();
  }

  /** Left alone, a commit that waits for a lock would still happen once it gets it. */
  private LsdException settle(String id) {
    try (Database db = connectBriefly.get()) {
      return new LsdException(
          db.committed(id)
              ? "interrupted too late: it has committed"
              : "interrupted; nothing was written");
    } catch (LsdException outage) {
      return new OutcomeUnknownException(id, String.valueOf(outage.getMessage()));
    }
  }

  private void disconnect() {
    Clients open = clients.getAndSet(null);
    if (open != null) {
      open.patient().close();
      open.brief().close();
    }
  }

  private final class Watch {
    private boolean ended;
    private boolean noted;
    private @Nullable String reason;

    void check() {
      Clients open = clients.get();
      if (open == null || out.silence().compareTo(QUIET_WAIT) < 0) {
        return;
      }
      try {
        // Consecutive slots lie on all partitions, and the last ones are the least likely in use.
        for (int index = 0; index < open.brief().partitions(); index++) {
          open.brief().snapshot(Group.pinned(LAST_SLOT - index), view -> true);
        }
        noteWaiting();
      } catch (LsdException outage) {
        giveUp(String.valueOf(outage.getMessage()));
      }
    }

    synchronized void noteWaiting() {
      if (!ended && !noted) {
        noted = true;
        out.note("(waiting, probably for another transaction's lock)");
      }
    }

    /** The command may have connected since an earlier call. */
    synchronized void giveUp(String why) {
      if (!ended) {
        reason = reason == null ? why : reason;
        disconnect();
      }
    }

    /** Replaces "the database was closed" by why it was. */
    synchronized RuntimeException explain(RuntimeException failure) {
      if (reason == null) {
        return failure;
      }
      if (!(failure instanceof OutcomeUnknownException unknown)) {
        return new UnavailableException(reason);
      }
      return reason.equals(INTERRUPTED)
          ? settle(unknown.id())
          : new OutcomeUnknownException(unknown.id(), reason);
    }

    synchronized void end() {
      ended = true;
    }
  }
}
