package io.lsd.verify.simulation;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.lsd.api.Condition;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Directive;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.client.transaction.Reader;
import io.lsd.client.transaction.Retries;
import io.lsd.client.transaction.TransactionExpiries;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.server.rocks.Reads;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.message.Network;
import io.lsd.verify.workload.WorkloadClient;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The production client on a simulated machine, with futures where a database has threads. */
final class SimulatedClient implements WorkloadClient {
  private final Machine machine;
  private final Client client;
  private final long thinkMicros;
  private final Signatures signatures;

  SimulatedClient(
      Machine machine,
      ClusterMap cluster,
      Network network,
      Random random,
      long deadlineMillis,
      Signatures signatures) {
    this(
        machine,
        new Client(cluster, network, machine, random.nextLong(), deadlineMillis),
        0,
        signatures);
  }

  private SimulatedClient(Machine machine, Client client, long thinkMicros, Signatures signatures) {
    this.signatures = signatures;
    this.machine = machine;
    this.client = client;
    this.thinkMicros = thinkMicros;
  }

  Machine machine() {
    return machine;
  }

  HistoryClient history() {
    return client.history();
  }

  Statistics statistics() {
    return client.statistics();
  }

  /** This client with bodies that take so long to return, while others get at what they saw. */
  SimulatedClient thinking(long micros) {
    return new SimulatedClient(machine, client, micros, signatures);
  }

  @Override
  public CompletableFuture<?> run(Function<Operations, CompletableFuture<?>> body) {
    return attempt(client.retries(), tx -> body.apply(tx).thenCompose(returned -> think()));
  }

  private CompletableFuture<Boolean> think() {
    return thinkMicros == 0 ? completedFuture(true) : machine.sleep(thinkMicros);
  }

  private CompletableFuture<Boolean> attempt(
      Retries retries, Function<Operations, CompletableFuture<?>> body) {
    return completedFuture(retries)
        .thenApply(Retries::next)
        .thenCompose(open -> runAndEnd(open, body))
        .thenCompose(stands -> stands ? completedFuture(true) : attempt(retries, body));
  }

  /** Answers whether the attempt stands. An exception from the body does only if it validates. */
  private CompletableFuture<Boolean> runAndEnd(
      OpenTransaction open, Function<Operations, CompletableFuture<?>> body) {
    return completedFuture(new OpenOperations(open))
        .thenCompose(tx -> body.apply(tx).thenApply(returned -> true))
        .handle((returned, thrown) -> Optional.ofNullable(thrown))
        .thenCompose(thrown -> thrown.isEmpty() ? open.commit() : validate(open, thrown.get()));
  }

  private static CompletableFuture<Boolean> validate(OpenTransaction open, Throwable thrown) {
    return open.validate()
        .thenCompose(valid -> valid ? failedFuture(thrown) : completedFuture(false));
  }

  @Override
  public CompletableFuture<?> snapshot(
      @Nullable Group group, Function<Reads, CompletableFuture<?>> body) {
    return client
        .snapshot(group == null ? Span.ALL : (Span) KeyRange.prefix(group.key()))
        .thenCompose(
            open ->
                completedFuture(new OpenReads(open))
                    .thenCompose(tx -> body.apply(tx).thenApply(returned -> true))
                    .whenComplete((returned, thrown) -> open.close()));
  }

  @Override
  public CompletableFuture<Optional<Value>> get(Key key) {
    return client
        .get((EncodedKey) key, new Cancellation())
        .thenApply(value -> value.isAbsent() ? Optional.empty() : Optional.of(value));
  }

  @Override
  public CompletableFuture<?> when(Function<Transaction, Condition> condition) {
    return client.when(condition, Runnable::run);
  }

  @Override
  public boolean isAlive() {
    return machine.isAlive();
  }

  @Override
  public CompletableFuture<Boolean> committed(String id) {
    return client.committed(id);
  }

  private static class OpenReads implements Reads {
    private final Reader reader;

    OpenReads(Reader reader) {
      this.reader = reader;
    }

    @Override
    public CompletableFuture<Map<Key, Value>> getAll(List<Key> keys) {
      return reader.getAll(keys);
    }

    @Override
    public CompletableFuture<List<Entry>> scan(KeyRange range, int limit) {
      return reader.scan(range, limit);
    }
  }

  private final class OpenOperations extends OpenReads implements Operations {
    private final OpenTransaction open;

    OpenOperations(OpenTransaction open) {
      super(open);
      this.open = open;
    }

    @Override
    public CompletableFuture<LazyValue> read(Key key, boolean forUpdate) {
      return open.read(key, forUpdate);
    }

    @Override
    public CompletableFuture<LazyValue> read(LazyKey key) {
      return open.read(key);
    }

    @Override
    public CompletableFuture<Boolean> isTrue(Condition condition) {
      return open.isTrue(condition);
    }

    @Override
    public CompletableFuture<Boolean> assume(Condition condition, boolean expected) {
      return open.assume(condition, expected);
    }

    @Override
    public <T> CompletableFuture<T> resolve(Lazy<T> future) {
      return open.resolve(future);
    }

    @Override
    public void require(Condition condition, String label) {
      open.require(condition, label);
    }

    @Override
    public void write(Key key, Lazy<?> value) {
      open.write(key, value);
    }

    @Override
    public void write(LazyKey key, Lazy<?> value) {
      open.write(key, value);
    }

    @Override
    public void deleteRange(KeyRange range) {
      open.deleteRange(range);
    }

    @Override
    public CompletableFuture<?> expire(
        Key key, Duration after, @Nullable BiConsumer<Transaction, LazyValue> action) {
      return open.expiries().change(key, TransactionExpiries.after(after, action));
    }

    @Override
    public void wrote(long call, Key key) {
      signatures
          .sign(call, key, machine)
          .ifPresent(signature -> open.write(signature, LazyLong.of(1)));
    }

    @Override
    public CompletableFuture<?> persist(Key key) {
      return open.expiries().change(key, Directive.Persist.INSTANCE);
    }

    @Override
    public CompletableFuture<Optional<Duration>> timeLeft(Key key) {
      return open.expiresAt(key)
          .thenApply(
              due -> due.map(at -> Duration.ofMillis(at.toEpochMilli() - machine.wallMillis())));
    }
  }
}
