package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.ChangeFeed;
import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.Procedure;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.database.Await.EarlierInterrupt;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.OpenSnapshot;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.client.transaction.ProcedureCall;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.procedure.Script;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link Database} over any network: sockets, or partitions in this process. */
public final class ClusterDatabase implements Database {
  private final ClusterMap cluster;
  private final ClientThreads threads;
  private final Client client;

  /** Null in a view. */
  private final @Nullable Runnable closeNetwork;

  private final AtomicBoolean closed = new AtomicBoolean();

  /** The network's deadlines are on {@link System#nanoTime}, in milliseconds. */
  public ClusterDatabase(
      ClusterMap cluster, Network network, Duration deadline, Runnable closeNetwork) {
    this(cluster, network, deadline, closeNetwork, new ClientThreads());
  }

  /** Takes over threads that are in use already. */
  ClusterDatabase(
      ClusterMap cluster,
      Network network,
      Duration deadline,
      Runnable closeNetwork,
      ClientThreads threads) {
    this.cluster = cluster;
    this.threads = threads;
    this.client =
        new Client(
            cluster,
            network,
            threads.scheduler,
            new SecureRandom().nextLong(),
            deadline.toMillis());
    this.closeNetwork = closeNetwork;
  }

  private ClusterDatabase(ClusterDatabase shared, Duration deadline) {
    this.cluster = shared.cluster;
    this.threads = shared.threads;
    this.client = shared.client.withTimeout(deadline.toMillis());
    this.closeNetwork = null;
  }

  @Override
  public ClusterDatabase withDeadline(Duration deadline) {
    return new ClusterDatabase(this, ClientOptions.defaults().withDeadline(deadline).deadline());
  }

  @Override
  public <T extends @Nullable Object> T run(Function<Transaction, T> body) {
    return new Run<>(client, EarlierInterrupt.fromNowOn(), body).complete();
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> runAsync(Function<Transaction, T> body) {
    return threads.asyncRuns.start(asyncRun(body));
  }

  <T extends @Nullable Object> Run<T> asyncRun(Function<Transaction, T> body) {
    return new Run<>(client, EarlierInterrupt.COUNTS, body);
  }

  @Override
  public Optional<Value> call(Procedure procedure, Object... arguments) {
    Script script = Script.of(procedure);
    Object[] checked = script.check(arguments);
    ProcedureCall call = ProcedureCall.of(client, script, checked);
    return call == null
        ? run(script.with(checked)).find()
        : new Call(client, EarlierInterrupt.fromNowOn(), call).complete();
  }

  @Override
  public CompletableFuture<Optional<Value>> callAsync(Procedure procedure, Object... arguments) {
    Script script = Script.of(procedure);
    return threads.asyncRuns.start(asyncCall(script, script.check(arguments)));
  }

  Attempts<Optional<Value>> asyncCall(Script script, Object[] checked) {
    ProcedureCall call = ProcedureCall.of(client, script, checked);
    return call == null
        ? new Call.AsBody(asyncRun(script.with(checked)))
        : new Call(client, EarlierInterrupt.COUNTS, call);
  }

  @Override
  public Optional<Value> get(Key key) {
    EncodedKey encoded = (EncodedKey) requireNonNull(key, "the key is null");
    try {
      EncodedValue value = request(cancellation -> client.get(encoded, cancellation));
      return value.isAbsent() ? Optional.empty() : Optional.of(value);
    } catch (LsdException e) {
      if (e.getCause() instanceof UnsupportedOperationException) {
        // A server of the first release needs a transaction for it.
        return Database.super.get(key);
      }
      throw e;
    }
  }

  /** See {@link Client#holdExpiries}. */
  Runnable holdExpiries() {
    return request(client::holdExpiries);
  }

  private <T> T request(Function<Cancellation, CompletableFuture<T>> start) {
    Cancellation cancellation = new Cancellation();
    long deadlineMillis = client.newDeadline();
    return new Await(client, cancellation, () -> deadlineMillis, EarlierInterrupt.fromNowOn())
        .call(() -> start.apply(cancellation));
  }

  @Override
  public CompletableFuture<Void> when(Function<Transaction, Condition> condition) {
    return client.when(condition, threads.asyncRuns::execute);
  }

  @Override
  public ChangeFeed changes(KeyRange range) {
    return StoredHistory.of(this).fromNow(range);
  }

  @Override
  public ChangeFeed changes(KeyRange range, String cursor) {
    return StoredHistory.of(this).after(range, cursor);
  }

  HistoryClient history() {
    return client.history();
  }

  /** See {@link Client#saw}. */
  void saw(Reply reply) {
    client.saw(reply);
  }

  /** Waits for a call about the history, which ends by itself at the deadline. */
  <T> T await(Function<HistoryClient, CompletableFuture<T>> call) {
    EarlierInterrupt earlier = EarlierInterrupt.fromNowOn();
    long deadlineMillis = client.newDeadline();
    CompletableFuture<T> answer = call.apply(history());
    Cancellation cancellation = new Cancellation();
    cancellation.onCancel(
        why ->
            answer.completeExceptionally(
                new UnavailableException(
                    "a call about the history was interrupted, or is overdue")));
    return new Await(client, cancellation, () -> deadlineMillis, earlier).result(answer);
  }

  @Override
  public Transaction begin() {
    OpenTransaction open = client.begin();
    return new BlockingTransaction(
        open,
        new Await(client, open.cancellation(), open::deadlineMillis, EarlierInterrupt.IS_KEPT));
  }

  @Override
  public <T extends @Nullable Object> T snapshot(Function<ReadTransaction, T> body) {
    return snapshot(Span.ALL, null, body);
  }

  @Override
  public <T extends @Nullable Object> T snapshot(Group group, Function<ReadTransaction, T> body) {
    return snapshot(Span.prefix((EncodedKey) group.key()), null, body);
  }

  /** The time left, if there is one, is for taking the view. Its reads get the whole deadline. */
  <T extends @Nullable Object> T snapshot(
      Span span, @Nullable Duration left, Function<ReadTransaction, T> body) {
    Cancellation cancellation = new Cancellation();
    // A scan makes any number of calls, so the snapshot itself sees whether one is overdue.
    Await await =
        new Await(client, cancellation, client::newDeadline, EarlierInterrupt.fromNowOn());
    CompletableFuture<OpenSnapshot> taking = client.snapshot(span, cancellation);
    if (left != null) {
      threads.scheduler.schedule(
          left.toMillis(),
          () -> {
            if (!taking.isDone()) {
              cancellation.cancel(client.deadlinePassed(""));
            }
          });
    }
    OpenSnapshot snapshot = await.result(taking);
    try {
      return body.apply(new BlockingReader(snapshot, await));
    } finally {
      snapshot.close();
    }
  }

  @Override
  public boolean committed(String id) {
    EarlierInterrupt earlier = EarlierInterrupt.fromNowOn();
    long deadlineMillis = client.newDeadline();
    CompletableFuture<Boolean> answer = client.committed(id);
    Cancellation cancellation = new Cancellation();
    cancellation.onCancel(
        why ->
            answer.completeExceptionally(
                new UnavailableException(
                    "the thread was interrupted while it asked for commit " + id)));
    return new Await(client, cancellation, () -> deadlineMillis, earlier).result(answer);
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
    if (closeNetwork != null && closed.compareAndSet(false, true)) {
      threads.sayFarewell(client);
      try {
        closeNetwork.run();
      } finally {
        threads.close();
      }
    }
  }
}
