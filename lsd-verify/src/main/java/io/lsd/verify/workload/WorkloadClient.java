package io.lsd.verify.workload;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** {@link Database} as the workloads use it, with a future wherever that would block. */
public interface WorkloadClient {
  /** The observations of {@link ReadTransaction}. */
  interface Reads {
    CompletableFuture<Map<Key, Value>> getAll(List<Key> keys);

    CompletableFuture<List<Entry>> scan(KeyRange range, int limit);
  }

  /** The operations of {@link Transaction}. */
  interface Operations extends Reads {
    CompletableFuture<LazyValue> read(Key key, boolean forUpdate);

    CompletableFuture<LazyValue> read(LazyKey key);

    CompletableFuture<Boolean> isTrue(Condition condition);

    CompletableFuture<Boolean> assume(Condition condition, boolean expected);

    <T> CompletableFuture<T> resolve(Lazy<T> future);

    void require(Condition condition, String label);

    void write(Key key, Lazy<?> value);

    void write(LazyKey key, Lazy<?> value);

    void deleteRange(KeyRange range);

    CompletableFuture<?> expire(
        Key key, Duration after, @Nullable BiConsumer<Transaction, LazyValue> action);

    CompletableFuture<?> persist(Key key);

    /** From now, by the client's clock, until {@link Transaction#expiresAt}. */
    CompletableFuture<Optional<Duration>> timeLeft(Key key);

    /** The body of the call with this id is done, and has written this key among others. */
    default void wrote(long call, Key key) {}
  }

  /** Runs the body and commits, with retries. */
  CompletableFuture<?> run(Function<Operations, CompletableFuture<?>> body);

  /** Runs the body on a snapshot of the group or, with none, of the whole store. */
  CompletableFuture<?> snapshot(@Nullable Group group, Function<Reads, CompletableFuture<?>> body);

  CompletableFuture<Optional<Value>> get(Key key);

  /** Returns at once. Cancelling the future ends the wait. */
  CompletableFuture<?> when(Function<Transaction, Condition> condition);

  /** False once the client has crashed, after which none of its futures completes. */
  default boolean isAlive() {
    return true;
  }

  /** Settles an unknown outcome. */
  CompletableFuture<Boolean> committed(String id);

  /** The exception that a future failed with, without the wrapper that chaining adds. */
  static Throwable cause(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}
