package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.ConflictException;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Span;
import io.lsd.internal.data.Text;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Scope;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.coordinator.Coordinator;
import io.lsd.twopc.coordinator.Draft;
import io.lsd.twopc.coordinator.Holdings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One attempt of a {@link Transaction}, asynchronously. One call at a time: the next may start when
 * the future of the one before is done. A call may throw as well as fail its future.
 */
public final class OpenTransaction implements Reader {
  private enum State {
    OPEN,
    /** Committed, or it may have. */
    COMMITTED,
    /** Over, with nothing written. */
    ABORTED
  }

  private final AttemptCalls attemptCalls;
  private final boolean mayAssume;

  /** Whether {@link Retries} runs it. Only a caller of {@code commit} can ask to be validated. */
  private final boolean managed;

  private final Scope scope = new Scope();
  private final ReadSet reads;
  private final ConditionSet conditions;
  private final WriteSet writes = new WriteSet();
  private final List<Draft.Requirement> requirements = new ArrayList<>(0);
  private final View view;
  private boolean scanned;
  private @Nullable ExpiryChanges expiries;
  private State state = State.OPEN;
  private TransactionId lastId;
  private @Nullable Refusal conflict;

  OpenTransaction(
      AttemptCalls attemptCalls,
      boolean mayAssume,
      boolean managed,
      Set<EncodedKey> likelyWritten) {
    this.managed = managed;
    this.attemptCalls = attemptCalls;
    this.mayAssume = mayAssume;
    this.reads = new ReadSet(attemptCalls, scope, likelyWritten);
    this.view = new View(attemptCalls, scope, reads, writes);
    this.conditions = new ConditionSet(attemptCalls, reads);
    this.lastId = attemptCalls.id;
  }

  /** Whether a read is a future, which as a rule takes no call. */
  public boolean readsLazily() {
    return attemptCalls.engine.isLazy();
  }

  /** See {@link Transaction#read(Key)} and {@link Transaction#readForUpdate}. */
  public CompletableFuture<LazyValue> read(Key key, boolean forUpdate) {
    EncodedKey encoded = encoded(key);
    checkOpen();
    return view.read(encoded, forUpdate);
  }

  /** The paper's read of a future key (Figure 3). See {@link Transaction#read(LazyKey)}. */
  public CompletableFuture<LazyValue> read(LazyKey key) {
    FutureKey future = own(key);
    return reads
        .observeKeysOf(future.futures())
        .thenCompose(unused -> read(future.resolve(reads.evaluation()), false));
  }

  @Override
  public CompletableFuture<Map<Key, Value>> getAll(Collection<Key> keys) {
    checkOpen();
    return view.getAll(keys.stream().map(OpenTransaction::encoded).toList());
  }

  @Override
  public CompletableFuture<List<Entry>> scan(KeyRange range, int limit) {
    RangeCursor.checkLimit(limit);
    checkOpen();
    return limit == 0
        ? CompletableFuture.completedFuture(List.of())
        : cursor(range).thenCompose(cursor -> cursor.takeAndNarrow(limit));
  }

  @Override
  public CompletableFuture<RangeCursor> cursor(KeyRange range) {
    checkOpen();
    Span span = (Span) requireNonNull(range, "the range is null");
    scanned = true;
    return view.cursor(span);
  }

  /** See {@link Transaction#isTrue}. */
  public CompletableFuture<Boolean> isTrue(Condition condition) {
    return conditions.isTrue(own(condition));
  }

  /** The paper's speculation (Section 3.3.2). See {@link Transaction#assume}. */
  public CompletableFuture<Boolean> assume(Condition condition, boolean expected) {
    return mayAssume && attemptCalls.engine.speculates()
        ? CompletableFuture.completedFuture(conditions.record(own(condition), expected))
        : isTrue(condition);
  }

  /** See {@link Transaction#require(Condition, String)}. */
  public void require(Condition condition, String label) {
    require(condition, label, null);
  }

  /** See {@link Transaction#require(Condition, String, Lazy)}. */
  public void require(Condition condition, String label, @Nullable Lazy<?> detail) {
    Limit.LABEL_BYTES.check(Text.encode(label).length);
    requirements.add(
        new Draft.Requirement(own(condition), label, detail == null ? null : own(detail)));
  }

  /** See {@link Transaction#resolve}. */
  public <T> CompletableFuture<T> resolve(Lazy<T> future) {
    return reads
        .observeKeysOf(List.of(own(future)))
        .thenApply(unused -> Futures.evaluate(future, reads.evaluation()));
  }

  /** The paper's write (Figure 3). See {@link Transaction#write(Key, Lazy)}. */
  public void write(Key key, Lazy<?> value) {
    writes.add(FutureKey.of(encoded(key)), own(value));
  }

  /** The paper's write to a future key (Figure 3). See {@link Transaction#write(LazyKey, Lazy)}. */
  public void write(LazyKey key, Lazy<?> value) {
    writes.add(own(key), own(value));
  }

  /** See {@link Transaction#deleteRange}. */
  public void deleteRange(KeyRange range) {
    checkOpen();
    writes.deleteRange((Span) requireNonNull(range, "the range is null"));
  }

  /** How it gives keys an expiry. */
  public ExpiryChanges expiries() {
    expiries = expiries == null ? new ExpiryChanges(this, reads, writes) : expiries;
    return expiries;
  }

  /** What an action did to this transaction would happen now, and not at the expiry. */
  public void checkNotInAction() {
    if (expiries != null && expiries.isRecording()) {
      throw new IllegalArgumentException(
          "the action of an expiry cannot use the transaction around it: use the transaction that the action is given");
    }
  }

  /** See {@link Transaction#expiresAt}. */
  public CompletableFuture<Optional<Instant>> expiresAt(Key key) {
    EncodedKey encoded = encoded(key);
    checkOpen();
    return view.expiresAt(encoded);
  }

  static EncodedKey encoded(Key key) {
    return (EncodedKey) requireNonNull(key, "the key is null");
  }

  private Expr own(Lazy<?> future) {
    checkOpen();
    Expr expr = Futures.expr(future);
    scope.checkOwns(expr);
    return expr;
  }

  FutureKey own(LazyKey key) {
    checkOpen();
    FutureKey future = FutureKey.cast(key);
    future.holes().forEach(hole -> scope.checkOwns(hole.part()));
    return future;
  }

  /**
   * The paper's commit (Figure 3). See {@link Transaction#commit}: false on a conflict, and a
   * failed future on any other error.
   */
  public CompletableFuture<Boolean> commit() {
    return end(true);
  }

  /** Ends with nothing written, and answers whether all that was observed was still valid. */
  public CompletableFuture<Boolean> validate() {
    return end(false);
  }

  private CompletableFuture<Boolean> end(boolean commit) {
    checkNotOver();
    CompletableFuture<Boolean> valid = new CompletableFuture<>();
    boolean observed = scanned || !reads.known().isEmpty() || !conditions.answered().isEmpty();
    if (commit || observed) {
      attemptCalls.checkTime();
    }
    if (attemptCalls.refusal() != null || !(commit || observed)) {
      abort();
      boolean failed = attemptCalls.refusal() != null && conflict == null;
      return failed
          ? CompletableFuture.failedFuture(attemptCalls.error())
          : CompletableFuture.completedFuture(conflict == null);
    }
    state = State.COMMITTED;
    if (commit && restsOnOneRead() && !leavesWork()) {
      attemptCalls.release();
      attemptCalls.client.coordinator.counters().committedInOneCall();
      ended(new Coordinator.Result(null, reads.known(), lastId), commit, valid);
      return valid;
    }
    Draft draft =
        new Draft(
            reads.known(),
            reads.versions(),
            reads.futures(),
            conditions.answered(),
            requirements,
            writes.toDraft());
    Holdings holdings =
        new Holdings(
            attemptCalls.id,
            attemptCalls.tickets(),
            attemptCalls.engine.locksObservations(),
            scanned,
            managed && readsLazily(),
            attemptCalls.cancellation);
    Coordinator coordinator = attemptCalls.client.coordinator;
    Consumer<Coordinator.Result> then = result -> ended(result, commit, valid);
    if (commit) {
      coordinator.commit(draft, holdings, attemptCalls.deadlineMillis(), then);
    } else {
      coordinator.validate(draft, holdings, attemptCalls.deadlineMillis(), then);
    }
    return valid;
  }

  /**
   * Whether all that it observed came in one reply, which shows synced values as of one instant.
   * The transaction can take place at that instant, and needs no validation. But a replicated
   * partition may have been deposed, and confirms that it was not only at the commit.
   */
  private boolean restsOnOneRead() {
    return managed
        && attemptCalls.count() == 1
        && !reads.known().isEmpty()
        && conditions.answered().isEmpty()
        && attemptCalls.client.cluster.replication() == null;
  }

  private boolean leavesWork() {
    return !writes.isEmpty() || !requirements.isEmpty() || !reads.futures().isEmpty();
  }

  private void ended(Coordinator.Result result, boolean commit, CompletableFuture<Boolean> valid) {
    attemptCalls.forget();
    lastId = result.lastId();
    Refusal refusal = result.refusal();
    if (refusal == null && commit) {
      scope.commit(result.values());
    } else if (refusal == null || refusal.reason() != Refusal.Reason.OUTCOME_UNKNOWN) {
      aborted(refusal);
    }
    if (refusal == null || conflict != null) {
      valid.complete(refusal == null);
    } else {
      valid.completeExceptionally(refusal.toException());
    }
  }

  /** The paper's abort (Figure 3). See {@link Transaction#abort}. */
  public void abort() {
    checkNotInAction();
    if (state == State.OPEN) {
      attemptCalls.release();
      aborted(attemptCalls.refusal());
    }
  }

  private void aborted(@Nullable Refusal why) {
    state = State.ABORTED;
    ConflictException.Cause cause = why == null ? null : why.conflict();
    if (cause != null) {
      conflict = why;
      attemptCalls.client.coordinator.counters().conflict(cause);
    }
  }

  /** See {@link Transaction#retry}. */
  public OpenTransaction retry() {
    abort();
    if (state == State.COMMITTED) {
      throw new IllegalStateException("a transaction that committed, or may have, has no retry");
    }
    Client client = attemptCalls.client;
    client.checkOpen();
    AttemptCalls next =
        new AttemptCalls(client, nextId(), client.newDeadline(), false, new Cancellation());
    return new OpenTransaction(next, false, false, Set.of());
  }

  /** By which any thread may end this transaction. */
  public Cancellation cancellation() {
    return attemptCalls.cancellation;
  }

  /** On the clock of the client's scheduler. */
  public long deadlineMillis() {
    return attemptCalls.deadlineMillis();
  }

  TransactionId nextId() {
    return lastId.next();
  }

  Set<EncodedKey> writtenKeys() {
    return writes.keys();
  }

  /** The conflict that ended this attempt, or null. */
  @Nullable Refusal conflict() {
    return conflict;
  }

  @Override
  public void checkOpen() {
    checkNotOver();
    if (attemptCalls.refusal() != null) {
      throw attemptCalls.error();
    }
  }

  private void checkNotOver() {
    checkNotInAction();
    if (state != State.OPEN) {
      throw new IllegalStateException("the transaction has ended; begin or retry another");
    }
  }
}
