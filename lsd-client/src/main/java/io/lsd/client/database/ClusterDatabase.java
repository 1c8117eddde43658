package io.lsd.client.database;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.cc.ClusterMap;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.OpenSnapshot;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.Network;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link Database} over any network: sockets, or partitions in this process. */
public final class ClusterDatabase implements Database {
  /** How long closing waits for the servers to hear of it. Otherwise leases do the job. */
  private static final long FAREWELL_MILLIS = 1_000;

  private final ClusterMap cluster;
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Client client;
  private final AsyncRuns asyncRuns;
  private final Runnable closeNetwork;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The network's deadlines are on {@link System#nanoTime}, in milliseconds. */
  public ClusterDatabase(
      ClusterMap cluster, Network network, Duration deadline, Runnable closeNetwork) {
    this.cluster = cluster;
    this.client =
        new Client(
            cluster,
            network,
            scheduler,
            System::currentTimeMillis,
            new SecureRandom().nextLong(),
            deadline.toMillis());
    this.asyncRuns = new AsyncRuns(deadline.toMillis());
    this.closeNetwork = closeNetwork;
  }

  @Override
  public <T extends @Nullable Object> T run(Function<Transaction, T> body) {
    Run<T> run = new Run<>(client.retries(), body);
    boolean stands;
    do {
      stands = Await.result(run.attempt());
    } while (!stands);
    Throwable thrown = run.thrown();
    if (thrown != null) {
      throw Await.<RuntimeException>unchanged(thrown);
    }
    return run.returned();
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> runAsync(Function<Transaction, T> body) {
    return asyncRuns.start(new Run<>(client.retries(), body));
  }

  @Override
  public Transaction begin() {
    return new BlockingTransaction(client.begin());
  }

  @Override
  public <T extends @Nullable Object> T snapshot(Function<ReadTransaction, T> body) {
    return snapshot(Span.ALL, body);
  }

  @Override
  public <T extends @Nullable Object> T snapshot(Group group, Function<ReadTransaction, T> body) {
    return snapshot(Span.prefix((EncodedKey) group.key()), body);
  }

  private <T extends @Nullable Object> T snapshot(Span span, Function<ReadTransaction, T> body) {
    OpenSnapshot snapshot = Await.result(client.snapshot(span));
    try {
      return body.apply(new BlockingReader(snapshot));
    } finally {
      snapshot.close();
    }
  }

  @Override
  public boolean committed(String id) {
    return Await.result(client.committed(id));
  }

  @Override
  public String engine() {
    return cluster.engine().name();
  }

  @Override
  public int partitions() {
    return cluster.partitions();
  }

  @Override
  public Statistics statistics() {
    return client.statistics();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      client.close().completeOnTimeout(false, FAREWELL_MILLIS, TimeUnit.MILLISECONDS).join();
      closeNetwork.run();
      scheduler.close();
      asyncRuns.close();
    }
  }
}
