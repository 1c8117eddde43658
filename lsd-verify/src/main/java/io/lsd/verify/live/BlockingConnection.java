package io.lsd.verify.live;

import static java.util.concurrent.CompletableFuture.completedFuture;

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
import io.lsd.verify.workload.WorkloadClient;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Does each call but {@link #when} at once, on the caller's thread, and returns a done future. */
final class BlockingConnection implements WorkloadClient {
  private final Database database;

  BlockingConnection(Database database) {
    this.database = database;
  }

  @Override
  public CompletableFuture<?> run(Function<Operations, CompletableFuture<?>> body) {
    return now(() -> database.run(tx -> result(body.apply(new BlockingOperations(tx)))));
  }

  @Override
  public CompletableFuture<?> snapshot(
      @Nullable Group group, Function<Reads, CompletableFuture<?>> body) {
    Function<ReadTransaction, Boolean> read = tx -> result(body.apply(new BlockingReads(tx)));
    return now(() -> group == null ? database.snapshot(read) : database.snapshot(group, read));
  }

  @Override
  public CompletableFuture<Optional<Value>> get(Key key) {
    return now(() -> database.get(key));
  }

  @Override
  public CompletableFuture<?> when(Function<Transaction, Condition> condition) {
    return database.when(condition);
  }

  @Override
  public CompletableFuture<Boolean> committed(String id) {
    return now(() -> database.committed(id));
  }

  private static <T> CompletableFuture<T> now(Supplier<T> call) {
    return CompletableFuture.supplyAsync(call, Runnable::run);
  }

  /** Throws what the body failed with, as a body that blocks would have. */
  static boolean result(CompletableFuture<?> done) {
    try {
      done.join();
      return true;
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private static class BlockingReads implements Reads {
    private final ReadTransaction tx;

    BlockingReads(ReadTransaction tx) {
      this.tx = tx;
    }

    @Override
    public CompletableFuture<Map<Key, Value>> getAll(List<Key> keys) {
      return completedFuture(tx.getAll(keys));
    }

    @Override
    public CompletableFuture<List<Entry>> scan(KeyRange range, int limit) {
      return completedFuture(tx.scan(range, limit));
    }
  }

  private static final class BlockingOperations extends BlockingReads implements Operations {
    private final Transaction transaction;

    BlockingOperations(Transaction transaction) {
      super(transaction);
      this.transaction = transaction;
    }

    @Override
    public CompletableFuture<LazyValue> read(Key key, boolean forUpdate) {
      return completedFuture(forUpdate ? transaction.readForUpdate(key) : transaction.read(key));
    }

    @Override
    public CompletableFuture<LazyValue> read(LazyKey key) {
      return completedFuture(transaction.read(key));
    }

    @Override
    public CompletableFuture<Boolean> isTrue(Condition condition) {
      return completedFuture(transaction.isTrue(condition));
    }

    @Override
    public CompletableFuture<Boolean> assume(Condition condition, boolean expected) {
      return completedFuture(transaction.assume(condition, expected));
    }

    @Override
    public <T> CompletableFuture<T> resolve(Lazy<T> future) {
      return completedFuture(transaction.resolve(future));
    }

    @Override
    public void require(Condition condition, String label) {
      transaction.require(condition, label);
    }

    @Override
    public void write(Key key, Lazy<?> value) {
      transaction.write(key, value);
    }

    @Override
    public void write(LazyKey key, Lazy<?> value) {
      transaction.write(key, value);
    }

    @Override
    public void deleteRange(KeyRange range) {
      transaction.deleteRange(range);
    }

    @Override
    public CompletableFuture<?> expire(
        Key key, Duration after, @Nullable BiConsumer<Transaction, LazyValue> action) {
      if (action == null) {
        transaction.expire(key, after);
      } else {
        transaction.expire(key, after, action);
      }
      return completedFuture(true);
    }

    @Override
    public CompletableFuture<?> persist(Key key) {
      transaction.persist(key);
      return completedFuture(true);
    }

    @Override
    public CompletableFuture<Optional<Duration>> timeLeft(Key key) {
      return completedFuture(
          transaction.expiresAt(key).map(due -> Duration.between(Instant.now(), due)));
    }
  }
}
