package io.lsd.client.transaction;

import io.lsd.api.Database;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.coordinator.Cancellation;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The attempts of one {@link Database#run}: they share an age and a deadline. */
public final class Retries {
  /** Under OCC, one that must see a hot key's value would otherwise lose for ever. */
  private static final int CONFLICTS_BEFORE_LOCKING = 3;

  private final Client client;
  private final TransactionId firstId;
  private final long deadlineMillis;
  private final Cancellation cancellation = new Cancellation();

  /** Under locks these are read for update, or every retry would meet the same upgrade deadlock. */
  private Set<EncodedKey> written = Set.of();

  private @Nullable OpenTransaction last;
  private final AtomicInteger conflicts = new AtomicInteger();
  private volatile @Nullable Refusal lastConflict;

  Retries(Client client, TransactionId firstId, long deadlineMillis) {
    this.client = client;
    this.firstId = firstId;
    this.deadlineMillis = deadlineMillis;
  }

  /**
   * The first attempt or, after the one before has ended in a conflict, the next.
   *
   * @throws UnavailableException if the deadline has passed, or the run was cancelled or closed
   */
  public OpenTransaction next() {
    TransactionId id = firstId;
    if (last != null) {
      last.abort();
      conflicts.incrementAndGet();
      lastConflict = last.conflict();
      id = last.nextId();
      written = new HashSet<>(written);
      written.addAll(last.writtenKeys());
    }
    Refusal over = client.isClosed() ? Client.CLOSED : cancellation.reason();
    if (over != null) {
      throw over.toException();
    } else if (last != null && client.scheduler.nowMillis() >= deadlineMillis) {
      throw client.deadlinePassed("").toException();
    }
    boolean escalated = conflicts() >= CONFLICTS_BEFORE_LOCKING;
    AttemptCalls attemptCalls =
        new AttemptCalls(client, id, deadlineMillis, escalated, cancellation);
    last = new OpenTransaction(attemptCalls, conflicts() == 0, true, written);
    return last;
  }

  public Cancellation cancellation() {
    return cancellation;
  }

  public long deadlineMillis() {
    return deadlineMillis;
  }

  /** How many attempts have ended in a conflict. Any thread may ask. */
  public int conflicts() {
    return conflicts.get();
  }

  /** The last of those conflicts, or null. Any thread may ask. */
  public @Nullable Refusal lastConflict() {
    return lastConflict;
  }
}
