package io.lsd.client.database;

import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.Discovery;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.client.thread.Threads;
import io.lsd.twopc.message.Network;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Looks for the cluster while a call waits for it, and then opens the database. Thread-safe. */
final class Connector {
  /** The database, and the network under it. */
  record Connected(ClusterDatabase database, Network network) {}

  /** A call with that deadline, which passes at that time. */
  private record Patience(Duration deadline, long endMillis) {}

  private static final long SWEEP_MILLIS = 50;

  /** How long closing waits for its threads. One that is looking up a host name cannot be ended. */
  private static final long CLOSING_MILLIS = 1_000;

  private final String addresses;
  private final ClientOptions options;
  private final ClientThreads threads;
  private final Thread thread = Threads.daemon("lsd-connect", this::search);
  private final Map<CompletableFuture<Connected>, Patience> waiting = new LinkedHashMap<>();
  private Discovery discovery;
  private volatile @Nullable Connected connected;
  private boolean started;
  private boolean sweeping;
  private volatile boolean closed;

  Connector(String addresses, ClientOptions options, ClientThreads threads) {
    // A search outlasts a short deadline, so that the next call need not start over.
    this.discovery = new Discovery(addresses, options.withDeadline(Limits.DEFAULT_DEADLINE));
    this.addresses = addresses;
    this.options = options;
    this.threads = threads;
  }

  /** Null if it has not connected yet. */
  @Nullable Connected connected() {
    return connected;
  }

  void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the database is closed");
    }
  }

  /**
   * Completes once connected. It fails at that time, on a mismatch, and at {@link #close}. Actions
   * that depend on it must not block, and cancelling it frees it.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It only tidies up.
  synchronized CompletableFuture<Connected> connect(Duration deadline, long endMillis) {
    if (closed) {
      return CompletableFuture.failedFuture(closedMeanwhile());
    } else if (connected != null) {
      return CompletableFuture.completedFuture(connected);
    }
    if (!started) {
      thread.start();
      started = true;
    }
    CompletableFuture<Connected> result = new CompletableFuture<>();
    waiting.put(result, new Patience(deadline, endMillis));
    result.whenComplete((unused, error) -> forget(result));
    sweepLater();
    notifyAll();
    return result;
  }

  static LsdException closedMeanwhile() {
    return new UnavailableException("the database was closed");
  }

  @SuppressWarnings("CollectionUndefinedEquality") // A future equals only itself.
  private synchronized void forget(CompletableFuture<Connected> result) {
    waiting.remove(result);
  }

  private void sweepLater() {
    if (!sweeping && !waiting.isEmpty()) {
      sweeping = true;
      threads.scheduler.schedule(SWEEP_MILLIS, this::sweep);
    }
  }

  private void sweep() {
    List<Runnable> failures = new ArrayList<>();
    synchronized (this) {
      sweeping = false;
      sweepLater();
      long nowMillis = SystemScheduler.now();
      Discovery latest = discovery;
      waiting.forEach(
          (result, patience) -> {
            if (patience.endMillis <= nowMillis) {
              failures.add(() -> result.completeExceptionally(latest.failure(patience.deadline)));
            }
          });
    }
    failures.forEach(Runnable::run);
  }

  private void search() {
    for (Discovery round = nextRound(); round != null; round = nextRound()) {
      try {
        open(round.run());
      } catch (UnavailableException expected) {
        // Those who have time left get another round.
      } catch (LsdException mismatch) {
        failAll(() -> new LsdException(String.valueOf(mismatch.getMessage())));
      } catch (RuntimeException | Error e) {
        failAll(() -> e);
      }
      Threads.join(round.threads(), SystemScheduler.now() + CLOSING_MILLIS);
    }
  }

  /** Waits until a call needs one. Null if none ever will. */
  private synchronized @Nullable Discovery nextRound() {
    while (!closed && connected == null) {
      if (!waiting.isEmpty()) {
        discovery = discovery.again();
        return discovery;
      }
      try {
        wait();
      } catch (InterruptedException expected) {
        // That is how closing gets its attention.
      }
    }
    return null;
  }

  private void open(ClusterMap cluster) {
    Connected opened;
    synchronized (this) {
      if (closed) {
        return;
      }
      RemoteNetwork network = RemoteNetwork.ofApplication(cluster, addresses, options);
      opened =
          new Connected(
              new ClusterDatabase(cluster, network, options.deadline(), network::close, threads),
              network);
      connected = opened;
    }
    takeAll().forEach(result -> result.complete(opened));
  }

  /** Each call should get an exception of its own, since it fills in the stack trace. */
  private void failAll(Supplier<Throwable> error) {
    takeAll().forEach(result -> result.completeExceptionally(error.get()));
  }

  private synchronized List<CompletableFuture<Connected>> takeAll() {
    List<CompletableFuture<Connected>> all = List.copyOf(waiting.keySet());
    waiting.clear();
    return all;
  }

  /** Fails the calls that wait, and closes the database or, if there is none, its threads. */
  void close() {
    synchronized (this) {
      closed = true;
    }
    failAll(Connector::closedMeanwhile);
    thread.interrupt();
    Threads.join(List.of(thread), SystemScheduler.now() + CLOSING_MILLIS);
    Connected opened = connected;
    if (opened == null) {
      threads.close();
    } else {
      opened.database.close();
    }
  }
}
