package io.lsd.api;

import io.lsd.internal.procedure.Script;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A strictly serializable store. Thread-safe: share one per process, because its threads then share
 * network calls.
 *
 * <p>Every transaction has a deadline, 30 seconds from its start unless configured otherwise. A
 * commit that returns is synced to disk on all its partitions and was applied exactly once.
 *
 * <p>A call ends within two seconds after its deadline, whatever other calls of this client do. An
 * {@link Error} in the client, such as running out of memory, is thrown to the call that it hit. If
 * a commit had been sent by then, it is the cause of an {@link OutcomeUnknownException}.
 *
 * <p>An interrupt ends a blocking call with {@link UnavailableException}, with nothing written and
 * the thread's flag still set. If a commit has been sent, the server is asked to abort it and the
 * call waits for the answer, so it may still return normally. A call that begins with the flag set
 * is not ended by it.
 */
public interface Database extends AutoCloseable {
  /**
   * Runs the body in a transaction and commits it, retrying conflicts until the deadline. The body
   * may run several times, so it should have no other effects; its writes take effect exactly once.
   *
   * <p>An exception from the body leaves this method unchanged, but only after what the body
   * observed has been validated: a body that saw a stale or mixed state is retried instead. After a
   * few conflicts the transaction locks what it observes, so that it cannot starve. A body that
   * calls {@link Transaction#abort} has its result returned, and nothing written.
   *
   * <p>Transactions do not nest. One that the body starts is separate: it commits by itself, once
   * for each attempt, and if it writes what the body observed, the two conflict until the deadline.
   *
   * @return what the body returned in the attempt that committed
   * @throws RequirementFailedException if a {@link Transaction#require requirement} was false
   * @throws EvaluationException if a future could not be evaluated
   * @throws LimitExceededException if the transaction broke one of the {@link Limits}
   * @throws UnavailableException if the deadline passed or the thread was interrupted, and nothing
   *     was written
   * @throws OutcomeUnknownException if the deadline passed while the commit was unanswered
   */
  <T extends @Nullable Object> T run(Function<Transaction, T> body);

  /** {@link #run} for a body with no result. */
  default void execute(Consumer<Transaction> body) {
    run(
        tx -> {
          body.accept(tx);
          return true;
        });
  }

  /**
   * {@link #run} without waiting for the commit. Bodies run on threads of this database, and so do
   * the actions that depend on the result. A body that observes nothing holds no thread while its
   * commit is in flight. A body or an action that blocks gets a thread to itself.
   *
   * <p>{@link CompletableFuture#cancel} on the returned future answers true only if nothing is or
   * will be written. While a commit that writes is at its server, even waiting there for a lock, it
   * answers false and changes nothing. Completing the future in another way, as {@code orTimeout}
   * does, or cancelling one that depends on it, does not stop the transaction.
   *
   * <p>At most {@link Limits#ASYNC_IN_FLIGHT} transactions are in flight. A further call blocks
   * until one ends, and its future fails with {@link UnavailableException} if none does before the
   * deadline.
   */
  <T extends @Nullable Object> CompletableFuture<T> runAsync(Function<Transaction, T> body);

  /**
   * Means what {@link #run} of the procedure's body with these arguments means, and throws what
   * that does. If the result cannot be evaluated, nothing is written.
   *
   * @param arguments a {@link Key} for each that the body uses as a key, and for the others
   *     anything that {@link Value#from} takes
   * @return the value that the body's result had at the commit; empty if it was null or absent
   * @throws IllegalArgumentException if an argument is wrong, which the message names
   */
  default Optional<Value> call(Procedure procedure, Object... arguments) {
    Script script = Script.of(procedure);
    return run(script.with(script.check(arguments))).find();
  }

  /**
   * {@link #call} without waiting for the commit, as in {@link #runAsync}. Wrong arguments are
   * thrown at once.
   */
  default CompletableFuture<Optional<Value>> callAsync(Procedure procedure, Object... arguments) {
    Script script = Script.of(procedure);
    return runAsync(script.with(script.check(arguments))).thenApply(LazyValue::find);
  }

  /**
   * The key's current value, or empty if it has none. It takes one round trip and has no conflict,
   * but waits for a transaction over several partitions that is committing a write of the key.
   *
   * @throws UnavailableException if the deadline passed or the thread was interrupted
   */
  default Optional<Value> get(Key key) {
    return run(tx -> tx.get(key));
  }

  /**
   * Completes once the condition has held in a committed state, at or after this call. It may miss
   * a state that passes at once. A condition that cannot be evaluated counts as false.
   *
   * <p>The function runs now, and may only read futures: of one key, or of keys in one group. The
   * wait holds no lock, holds no thread, has no deadline, and outlives restarts and failovers.
   * Cancelling or completing the future ends it, and closing the database fails it. Dependent
   * actions run on threads of this database.
   *
   * @throws IllegalArgumentException if the function observes or writes, or reads several groups
   * @throws LimitExceededException beyond {@link Limits#WAITERS} or {@link Limits#AWAITED_BYTES}.
   *     The future fails with it if the server has no memory for another waiter.
   */
  default CompletableFuture<Void> when(Function<Transaction, Condition> condition) {
    throw new UnsupportedOperationException(getClass().getName() + " does not implement when");
  }

  /**
   * The commits from now on that change the range, each with its changes in the range. Whatever
   * came before is visible to a later read. A range within one group needs only that group's
   * partition.
   *
   * @throws HistoryGoneException if history is off
   * @throws UnavailableException if a server does not answer before the deadline
   */
  default ChangeFeed changes(KeyRange range) {
    throw new UnsupportedOperationException(getClass().getName() + " does not implement changes");
  }

  /**
   * {@link #changes(KeyRange)} after a cursor, which a {@link Commit} or a {@link ChangeFeed} of
   * any client gave for this range or a wider one.
   *
   * @throws HistoryGoneException if history is off, or does not go on from that cursor
   * @throws IllegalArgumentException if the text is no cursor, or one for fewer partitions
   */
  default ChangeFeed changes(KeyRange range, String cursor) {
    throw new UnsupportedOperationException(getClass().getName() + " does not implement changes");
  }

  /**
   * A view with another deadline, from 1 ms to a day, on the same connections. Closing it closes
   * nothing.
   */
  default Database withDeadline(Duration deadline) {
    throw new UnsupportedOperationException(
        getClass().getName() + " does not implement withDeadline");
  }

  /** Starts a transaction that the caller commits, and retries if it wants to. */
  Transaction begin();

  /**
   * Runs the body once on a consistent, current view of the whole store. It never fails on a
   * conflict and, once taken, holds up no writer however long the body lasts. The deadline applies
   * to taking the view and to each read apart.
   *
   * @throws UnavailableException if a server is down, or restarts while the body runs
   */
  <T extends @Nullable Object> T snapshot(Function<ReadTransaction, T> body);

  /**
   * {@link #snapshot(Function)} of one group, which needs only that group's partition. Reading
   * outside the group throws {@link IllegalArgumentException}.
   */
  <T extends @Nullable Object> T snapshot(Group group, Function<ReadTransaction, T> body);

  /**
   * Settles a commit that ended in {@link OutcomeUnknownException}. Any client of the cluster may
   * ask, for {@link Limits#OUTCOME_RETENTION}. A commit that has not happened by now never will.
   *
   * @param id the {@link OutcomeUnknownException#id() id} that the exception carried
   * @return whether it committed
   * @throws OutcomeUnknownException if the server no longer remembers
   * @throws UnavailableException if the server does not answer before the deadline
   */
  boolean committed(String id);

  /** The cluster's engine: {@code occ}, {@code 2pl}, {@code occ-lsd} or {@code 2pl-lsd}. */
  String engine();

  /** The number of partitions in the cluster. */
  int partitions();

  /** What this client has done since it was opened. */
  Statistics statistics();

  /**
   * Releases connections and threads. Calls in progress end with an {@link LsdException}, later
   * ones with {@link IllegalStateException}. It returns once the threads have ended, but waits only
   * two seconds for those that are still in a body or an action. Closing twice does nothing.
   */
  @Override
  void close();
}
