package io.lsd.raft.peer;

import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A thread that does one job again and again, with a pause between, until it is closed. */
public final class PeriodicThread implements AutoCloseable {
  /** One round of the job. */
  public interface Round {
    void run() throws IOException;
  }

  private final Thread thread;
  private volatile boolean closed;

  /** Whatever a round throws ends the thread, and goes to the handler unless it is closed. */
  public PeriodicThread(String name, long pauseMillis, Round round, Consumer<Throwable> onFailure) {
    thread =
        PartitionThreads.daemon(
            name,
            () -> {
              try {
                while (!closed) {
                  round.run();
                  if (!closed) {
                    Clock.pause(pauseMillis);
                  }
                }
              } catch (IOException | RuntimeException | Error failure) {
                if (!closed) {
                  onFailure.accept(failure);
                }
              }
            });
  }

  public PeriodicThread start() {
    thread.start();
    return this;
  }

  /** Cuts the pause short. */
  public void wake() {
    LockSupport.unpark(thread);
  }

  /** Lets the round in progress be the last. */
  public void stop() {
    closed = true;
    wake();
  }

  /** The same, and waits for it. */
  @Override
  public void close() {
    stop();
    PartitionThreads.join(thread);
  }
}
