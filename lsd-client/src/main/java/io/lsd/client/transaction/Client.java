package io.lsd.client.transaction;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.history.Servers;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.twopc.coordinator.BackgroundCalls;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.coordinator.Coordinator;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * One client of a cluster, as in the paper's Figure 2: it starts transactions and keeps their
 * leases alive. Thread-safe.
 */
public final class Client {
  static final Refusal CLOSED = new Refusal(Reason.UNREACHABLE, "the database was closed");

  private static final long HEARTBEAT_MILLIS = 1_000;

  final ClusterMap cluster;
  final Network network;
  final Scheduler scheduler;
  final BackgroundCalls background;
  final Coordinator coordinator;
  final long timeoutMillis;

  /** The attempts that may hold something on a server. */
  final Map<TransactionId, AttemptCalls> leased;

  private final long id;
  private final AtomicLong transactions;
  private final Waits waits;
  private final AtomicBoolean closed;

  /**
   * Starts a client.
   *
   * @param id random, and different for each client
   * @param timeoutMillis how long a transaction may take
   */
  public Client(
      ClusterMap cluster, Network network, Scheduler scheduler, long id, long timeoutMillis) {
    this.cluster = cluster;
    this.network = network;
    this.scheduler = scheduler;
    this.background = new BackgroundCalls(network, scheduler);
    this.coordinator = new Coordinator(cluster, network, scheduler, background);
    this.leased = new ConcurrentHashMap<>();
    this.transactions = new AtomicLong();
    this.waits = new Waits();
    this.closed = new AtomicBoolean();
    this.id = id;
    this.timeoutMillis = timeoutMillis;
    scheduler.schedule(HEARTBEAT_MILLIS, this::heartbeat);
  }

  private Client(Client shared, long timeoutMillis) {
    this.cluster = shared.cluster;
    this.network = shared.network;
    this.scheduler = shared.scheduler;
    this.background = shared.background;
    this.coordinator = shared.coordinator;
    this.leased = shared.leased;
    this.transactions = shared.transactions;
    this.waits = shared.waits;
    this.closed = shared.closed;
    this.id = shared.id;
    this.timeoutMillis = timeoutMillis;
  }

  /** The same client, for calls that may take this long. */
  public Client withTimeout(long millis) {
    return new Client(this, millis);
  }

  /** See {@link Database#get}. The future's value may be absent. */
  public CompletableFuture<EncodedValue> get(EncodedKey key, Cancellation cancellation) {
    AttemptCalls attemptCalls = new AttemptCalls(this, newId(), newDeadline(), false, cancellation);
    Request request = new Request.Get(attemptCalls.id, key);
    return attemptCalls
        .call(cluster.partitionOf(key), false, unused -> request, Reply.Values.class)
        .thenApply(reply -> reply.values().get(0).value());
  }

  /** See {@link Database#when}. The executor completes the future. */
  public CompletableFuture<Void> when(
      Function<Transaction, Condition> condition, Executor completer) {
    return waits.start(this, newId(), condition, completer);
  }

  /**
   * Has no key of the cluster expire until the result is run, this client dies, or that key's
   * partition restarts.
   */
  public CompletableFuture<Runnable> holdExpiries(Cancellation cancellation) {
    AttemptCalls attemptCalls = new AttemptCalls(this, newId(), newDeadline(), false, cancellation);
    return AsyncLoop.all(
            partitionsOf(Span.ALL).stream()
                .map(p -> attemptCalls.call(p, true, Request.HoldExpiries::new, Reply.Frozen.class))
                .toList())
        .thenApply(
            held -> {
              attemptCalls.liftDeadline();
              return attemptCalls::release;
            });
  }

  /** The paper's begin (Figure 3): a transaction for the caller to commit and retry. */
  public OpenTransaction begin() {
    AttemptCalls attemptCalls =
        new AttemptCalls(this, newId(), newDeadline(), false, new Cancellation());
    return new OpenTransaction(attemptCalls, true, false, Set.of());
  }

  /** A transaction to be retried as {@link Database#run} does. Its deadline starts now. */
  public Retries retries() {
    return new Retries(this, newId(), newDeadline());
  }

  /** Takes a snapshot of the span. */
  public CompletableFuture<OpenSnapshot> snapshot(Span span) {
    return snapshot(span, new Cancellation());
  }

  /** The same, for a caller that may give up. */
  public CompletableFuture<OpenSnapshot> snapshot(Span span, Cancellation cancellation) {
    return OpenSnapshot.take(this, span, newId(), newDeadline(), cancellation);
  }

  /** See {@link Database#committed}. */
  public CompletableFuture<Boolean> committed(String commitId) {
    checkOpen();
    CommitId commit = CommitId.parse(commitId);
    if (commit.home() >= cluster.partitions()) {
      throw new IllegalArgumentException("commit " + commitId + " is not from this cluster");
    }
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    network.call(
        commit.home(),
        new Request.Settle(commit),
        newDeadline(),
        reply -> {
          saw(reply);
          if (!(reply instanceof Reply.Refused refused)) {
            answer.complete(true);
          } else if (refused.refusal().conflict() != null) {
            answer.complete(false);
          } else if (refused.refusal().reason() == Reason.FORGOTTEN) {
            answer.completeExceptionally(
                new OutcomeUnknownException(commitId, refused.refusal().message()));
          } else {
            answer.completeExceptionally(refused.refusal().toException());
          }
        });
    return answer;
  }

  /** Has later commits come after all whose effects the reply may show. */
  public void saw(Reply reply) {
    coordinator.seen().note(reply);
  }

  public HistoryClient history() {
    LongSupplier ids = () -> id + transactions.incrementAndGet();
    return new HistoryClient(
        new Servers(cluster, network, scheduler, coordinator.seen(), ids, closed::get),
        timeoutMillis);
  }

  public Statistics statistics() {
    return coordinator.counters().read();
  }

  TransactionId newId() {
    checkOpen();
    return new TransactionId(scheduler.wallMillis(), id, transactions.incrementAndGet(), 0);
  }

  /** The partitions that may have keys in the span. */
  List<Integer> partitionsOf(Span span) {
    int only = span.partition(cluster.partitions());
    return only >= 0 ? List.of(only) : IntStream.range(0, cluster.partitions()).boxed().toList();
  }

  /** The deadline of a call that starts now, on the scheduler's clock. */
  public long newDeadline() {
    return scheduler.nowMillis() + timeoutMillis;
  }

  void checkOpen() {
    if (isClosed()) {
      throw new IllegalStateException("the database is closed");
    }
  }

  boolean isClosed() {
    return closed.get();
  }

  /** The refusal for a transaction that ran out of time by itself. */
  public Refusal deadlinePassed(String detail) {
    String addresses = String.join(",", cluster.addresses().stream().distinct().toList());
    return new Refusal(
        Reason.TIMED_OUT,
        "the deadline of "
            + timeoutMillis
            + " ms passed in a transaction on "
            + addresses
            + detail);
  }

  private void heartbeat() {
    if (isClosed()) {
      return;
    }
    scheduler.schedule(HEARTBEAT_MILLIS, this::heartbeat);
    Map<Integer, List<TransactionId>> live = new TreeMap<>();
    BiConsumer<TransactionId, List<Integer>> renew =
        (id, partitions) ->
            partitions.forEach(p -> live.computeIfAbsent(p, unused -> new ArrayList<>()).add(id));
    leased.values().forEach(attemptCalls -> renew.accept(attemptCalls.id, attemptCalls.renewals()));
    coordinator.forEachUndecided(renew);
    live.forEach((partition, ids) -> background.send(partition, new Request.Renew(ids)));
    coordinator.tick(false);
  }

  /** Refuses new work and gives back what it holds. The future tells when the servers know. */
  public CompletableFuture<Boolean> close() {
    closed.set(true);
    waits.close();
    leased.values().forEach(attemptCalls -> attemptCalls.end(CLOSED));
    coordinator.tick(true);
    CompletableFuture<Boolean> told = new CompletableFuture<>();
    background.whenIdle(() -> told.complete(true));
    return told;
  }
}
