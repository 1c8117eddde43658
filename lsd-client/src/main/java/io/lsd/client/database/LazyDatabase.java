package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.ChangeFeed;
import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Procedure;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.client.database.Connector.Connected;
import io.lsd.client.history.Cursor;
import io.lsd.client.transaction.Client;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.procedure.Script;
import io.lsd.twopc.message.CommitId;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Database} that connects when a call first needs it: see {@link
 * ClientOptions#withLazyConnect}. Such a call goes on with what is left of its deadline.
 */
public final class LazyDatabase implements Database {
  private final Duration deadline;
  private final ClientThreads threads;
  private final Connector connector;

  /** Has every {@link #when}, before connecting and after, so that one limit counts them all. */
  private final Client waits;

  /** Whether closing this has anything to close: never in a view. */
  private final AtomicBoolean owns;

  /** The connected database with this deadline, once a call has found that there is one. */
  private volatile @Nullable ClusterDatabase ready;

  /** Refuses malformed addresses and unreadable certificates. */
  public LazyDatabase(String addresses, ClientOptions options) {
    deadline = options.deadline();
    threads = new ClientThreads();
    connector = new Connector(addresses, options, threads);
    waits =
        new Client(
            SlotNetwork.SLOTS,
            new SlotNetwork(connector),
            threads.scheduler,
            new SecureRandom().nextLong(),
            deadline.toMillis());
    owns = new AtomicBoolean(true);
  }

  private LazyDatabase(LazyDatabase shared, Duration deadline) {
    this.deadline = deadline;
    threads = shared.threads;
    connector = shared.connector;
    waits = shared.waits;
    owns = new AtomicBoolean(false);
  }

  @Override
  public Database withDeadline(Duration deadline) {
    return new LazyDatabase(this, ClientOptions.defaults().withDeadline(deadline).deadline());
  }

  /** Null if it has not connected yet. */
  private @Nullable ClusterDatabase ready() {
    if (ready == null) {
      Connected connected = connector.connected();
      if (connected == null) {
        connector.checkOpen();
      } else {
        ready = connected.database().withDeadline(deadline);
      }
    }
    return ready;
  }

  /** Blocks until connected, and returns the database with the rest of this call's deadline. */
  private ClusterDatabase connected() {
    ClusterDatabase database = ready();
    if (database != null) {
      return database;
    }
    long endMillis = newEndMillis();
    return awaitConnection(endMillis).withDeadline(leftUntil(endMillis));
  }

  /** As in every call, only an interrupt that comes after its start ends it. */
  private ClusterDatabase awaitConnection(long endMillis) {
    boolean interrupted = Thread.interrupted();
    CompletableFuture<Connected> connection = connector.connect(deadline, endMillis);
    Workers.aboutToBlock();
    try {
      ClusterDatabase database = connection.get().database();
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      return database;
    } catch (InterruptedException e) {
      interrupted = true;
      connection.cancel(false);
      throw Await.INTERRUPTED.toException();
    } catch (ExecutionException e) {
      throw Await.<RuntimeException>unchanged(requireNonNull(e.getCause()).fillInStackTrace());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private long newEndMillis() {
    return SystemScheduler.now() + deadline.toMillis();
  }

  private static Duration leftUntil(long endMillis) {
    return Duration.ofMillis(Math.max(1, endMillis - SystemScheduler.now()));
  }

  @Override
  public <T extends @Nullable Object> T run(Function<Transaction, T> body) {
    requireNonNull(body, "the body is null");
    return connected().run(body);
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> runAsync(Function<Transaction, T> body) {
    requireNonNull(body, "the body is null");
    ClusterDatabase database = ready();
    return database == null
        ? startLater(connected -> connected.asyncRun(body))
        : database.runAsync(body);
  }

  @Override
  public Optional<Value> call(Procedure procedure, Object... arguments) {
    if (ready() == null) {
      // Wrong arguments need no server.
      Script.of(procedure).check(arguments);
    }
    return connected().call(procedure, arguments);
  }

  @Override
  public CompletableFuture<Optional<Value>> callAsync(Procedure procedure, Object... arguments) {
    ClusterDatabase database = ready();
    if (database != null) {
      return database.callAsync(procedure, arguments);
    }
    Script script = Script.of(procedure);
    Object[] checked = script.check(arguments);
    return startLater(connected -> connected.asyncCall(script, checked));
  }

  private <T extends @Nullable Object> CompletableFuture<T> startLater(
      Function<ClusterDatabase, Attempts<T>> transaction) {
    long endMillis = newEndMillis();
    return threads.asyncRuns.startLater(
        endMillis,
        () -> connector.connect(deadline, endMillis),
        connected -> {
          try {
            return transaction.apply(connected.database().withDeadline(leftUntil(endMillis)));
          } catch (IllegalStateException closed) {
            throw Connector.closedMeanwhile();
          }
        });
  }

  @Override
  public Optional<Value> get(Key key) {
    requireNonNull(key, "the key is null");
    return connected().get(key);
  }

  @Override
  public CompletableFuture<Void> when(Function<Transaction, Condition> condition) {
    return waits.when(condition, threads.asyncRuns::execute);
  }

  @Override
  public ChangeFeed changes(KeyRange range) {
    requireNonNull(range, "the range is null");
    return connected().changes(range);
  }

  @Override
  public ChangeFeed changes(KeyRange range, String cursor) {
    // A malformed cursor is refused without waiting for a server.
    Cursor unused = Cursor.parse(cursor);
    return connected().changes(range, cursor);
  }

  /** Blocks until connected, and returns the database with the whole deadline. */
  ClusterDatabase connectedForGood() {
    return connected().withDeadline(deadline);
  }

  /** The transaction starts once connected, and it and its retries have the whole deadline. */
  @Override
  public Transaction begin() {
    return connected().withDeadline(deadline).begin();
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
    ClusterDatabase database = ready();
    if (database != null) {
      return database.snapshot(span, null, body);
    }
    long endMillis = newEndMillis();
    return awaitConnection(endMillis)
        .withDeadline(deadline)
        .snapshot(span, leftUntil(endMillis), body);
  }

  @Override
  public boolean committed(String id) {
    // A malformed id is refused without waiting for a server.
    CommitId unused = CommitId.parse(id);
    return connected().committed(id);
  }

  @Override
  public String engine() {
    return connected().engine();
  }

  @Override
  public int partitions() {
    return connected().partitions();
  }

  @Override
  public Statistics statistics() {
    Connected connected = connector.connected();
    return connected == null ? waits.statistics() : connected.database().statistics();
  }

  @Override
  public void close() {
    if (owns.compareAndSet(true, false)) {
      try {
        threads.sayFarewell(waits);
      } finally {
        connector.close();
      }
    }
  }
}
