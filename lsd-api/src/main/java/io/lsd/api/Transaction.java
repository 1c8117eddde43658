package io.lsd.api;

import io.lsd.internal.expr.Futures;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * A transaction, for one thread at a time. Writes are buffered until the commit.
 *
 * <p>Operations take effect in program order: a read after a write of the same key gives what was
 * written, a future taken before the write keeps the old value, and of two writes to one key the
 * later wins, also when the keys are futures.
 *
 * <p>A call that observes may throw {@link ConflictException} or {@link UnavailableException},
 * which end the transaction. A future from another transaction is refused with {@link
 * IllegalArgumentException}, and use after the end with {@link IllegalStateException}.
 */
public interface Transaction extends ReadTransaction, AutoCloseable {
  /**
   * A future for the key's value. On the lazy engines nothing is sent and nothing is observed; on
   * the classic ones it resolves at once.
   */
  LazyValue read(Key key);

  /** Resolves the key now, which observes the futures in it, and then reads it. */
  LazyValue read(LazyKey key);

  /**
   * {@link #read(Key)} of a key that will be written. Where the read takes a lock, it is exclusive
   * at once, so that the write needs no upgrade.
   */
  LazyValue readForUpdate(Key key);

  /**
   * Whether the condition holds now. The transaction commits only if the answer is still the same;
   * the values in the condition are free to change.
   */
  boolean isTrue(Condition condition);

  /**
   * {@link #isTrue} that returns {@code expected} without asking, on the {@code occ-lsd} engine. A
   * wrong guess is a conflict, and the retry asks. The other engines always ask.
   */
  boolean assume(Condition condition, boolean expected);

  /** {@link #require(Condition, String)} with an empty label. */
  default void require(Condition condition) {
    require(condition, "");
  }

  /**
   * Has the commit check the condition. If it is false, nothing is written and the commit throws
   * {@link RequirementFailedException} with the label. That is a final answer, not a conflict.
   * Requirements are checked in order, before any write is evaluated.
   */
  void require(Condition condition, String label);

  /**
   * {@link #require(Condition, String)} that also reports a value from the state in which it
   * failed, as {@link RequirementFailedException#detail}. The detail is evaluated only then.
   */
  default void require(Condition condition, String label, Lazy<?> detail) {
    throw unsupported("require with a detail");
  }

  /** The concrete value of the future now, which observes every key in it. */
  <T> T resolve(Lazy<T> future);

  /** Writes what the future resolves to at commit. If that is "absent", deletes the key. */
  void write(Key key, Lazy<?> value);

  /** Writes what the future resolves to at commit, to the key that resolves at commit. */
  void write(LazyKey key, Lazy<?> value);

  /** Writes a constant. */
  default void write(Key key, Value value) {
    write(key, LazyValue.of(value));
  }

  /** Writes a constant. */
  default void write(Key key, long value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(Key key, BigDecimal value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(Key key, String value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(Key key, byte[] value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(Key key, boolean value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, Value value) {
    write(key, LazyValue.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, long value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, BigDecimal value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, String value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, byte[] value) {
    write(key, Value.of(value));
  }

  /** Writes a constant. */
  default void write(LazyKey key, boolean value) {
    write(key, Value.of(value));
  }

  /** Removes the key's value, if it has one. */
  default void delete(Key key) {
    write(key, Futures.absent());
  }

  /** Removes the value of the key that resolves at commit. */
  default void delete(LazyKey key) {
    write(key, Futures.absent());
  }

  /**
   * Deletes every key in the range, however many there are, and ends their expiries. It observes
   * nothing. Later writes of this transaction to the range stand.
   */
  default void deleteRange(KeyRange range) {
    throw unsupported("deleteRange");
  }

  /**
   * Has the key deleted this long after the commit, by the wall clock of its server: never early,
   * and normally within a second. Until then the key is there. It replaces an earlier expiry with
   * its action, and does nothing if the key is absent at this point.
   *
   * <p>It is a write of the key. Deleting the key removes its expiry, even if the transaction then
   * writes it again; writing alone does not.
   *
   * @throws IllegalArgumentException if the duration is negative
   * @throws LimitExceededException if it is beyond {@link Limits#LONGEST_EXPIRY}
   */
  default void expire(Key key, Duration after) {
    throw unsupported("expire");
  }

  /**
   * {@link #expire(Key, Duration)} of a future key. It stays lazy if this transaction has written
   * that future key, and otherwise observes the futures in it.
   */
  default void expire(LazyKey key, Duration after) {
    throw unsupported("expire");
  }

  /**
   * {@link #expire(Key, Duration)} with an action, which commits with the delete, exactly once.
   *
   * <p>The action's code runs now, and only records reads, requirements and writes, which are
   * stored with the key. It gets the transaction that follows the delete, and a future for the
   * key's last value. If one of its requirements is false, the key is deleted and nothing else is
   * written. If it cannot be evaluated, the key stays, and it is tried again later.
   *
   * @throws IllegalArgumentException if the action observes, touches a key outside the group of the
   *     expiring key, uses a future of this transaction, or calls {@code expire}
   * @throws LimitExceededException if it is beyond {@link Limits#ACTION_BYTES}
   */
  default void expire(Key key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    throw unsupported("expire");
  }

  /** {@link #expire(Key, Duration, BiConsumer)} of a future key. */
  default void expire(LazyKey key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    throw unsupported("expire");
  }

  /** Removes the key's expiry, if it has one. It is a write of the key. */
  default void persist(Key key) {
    throw unsupported("persist");
  }

  /**
   * When the key is due, or empty if it is absent or has no expiry. It observes the key. An expiry
   * that this transaction has set is reckoned as if it committed now.
   */
  default Optional<Instant> expiresAt(Key key) {
    throw unsupported("expiresAt");
  }

  private UnsupportedOperationException unsupported(String call) {
    return new UnsupportedOperationException(getClass().getName() + " does not implement " + call);
  }

  /**
   * Ends the transaction. A stale observation is a conflict whatever else is wrong; then come the
   * requirements, in order; then errors in the writes.
   *
   * @return false on a conflict, in which case nothing was written
   * @throws RequirementFailedException if a requirement was false
   * @throws EvaluationException if a future could not be evaluated
   * @throws LimitExceededException if the transaction broke one of the {@link Limits}
   * @throws UnavailableException if the deadline passed and nothing was written
   * @throws OutcomeUnknownException if the deadline passed while the commit was unanswered
   */
  boolean commit();

  /** Ends the transaction with nothing written. Does nothing if it has ended. */
  void abort();

  /**
   * After a conflict: a fresh transaction, with a new deadline and the same wound-wait age, in
   * which {@link #assume} asks. It neither backs off nor turns to locks.
   *
   * @throws IllegalStateException if this transaction committed or may have
   */
  Transaction retry();

  /** Aborts if still open. */
  @Override
  default void close() {
    abort();
  }
}
