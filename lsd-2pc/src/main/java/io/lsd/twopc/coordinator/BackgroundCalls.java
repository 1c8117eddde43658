package io.lsd.twopc.coordinator;

import io.lsd.cc.Scheduler;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Calls that no transaction waits for. If one is lost, a lease or an inquiry does its job later.
 */
public final class BackgroundCalls {
  private static final long TIMEOUT_MILLIS = 3_000;

  private final Network network;
  private final Scheduler scheduler;
  private final List<Runnable> whenIdle = new ArrayList<>();
  private int outstanding;

  public BackgroundCalls(Network network, Scheduler scheduler) {
    this.network = network;
    this.scheduler = scheduler;
  }

  public void send(int partition, Request request) {
    send(partition, request, reply -> {});
  }

  public void send(int partition, Request request, Consumer<Reply> then) {
    synchronized (this) {
      outstanding++;
    }
    network.call(
        partition,
        request,
        scheduler.nowMillis() + TIMEOUT_MILLIS,
        reply -> {
          then.accept(reply);
          returned().forEach(Runnable::run);
        });
  }

  private synchronized List<Runnable> returned() {
    if (--outstanding > 0 || whenIdle.isEmpty()) {
      return List.of();
    }
    List<Runnable> due = List.copyOf(whenIdle);
    whenIdle.clear();
    return due;
  }

  /** Runs the action, which must be quick, once no call is under way. */
  public synchronized void whenIdle(Runnable action) {
    if (outstanding == 0) {
      action.run();
    } else {
      whenIdle.add(action);
    }
  }
}
