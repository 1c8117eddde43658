package io.lsd.client.transaction;

import io.lsd.api.Database;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The attempts of one {@link Database#run}: they share an age and a deadline. */
public final class Retries {
  /** Under OCC, one that must see a hot key's value would otherwise lose for ever. */
  private static final int CONFLICTS_BEFORE_LOCKING = 3;

  private final Client client;
  private final TransactionId firstId;
  private final long deadlineMillis;

  /** Under locks these are read for update, or every retry would meet the same upgrade deadlock. */
  private Set<EncodedKey> written = Set.of();

  private @Nullable OpenTransaction last;
  private int conflicts;

  Retries(Client client, TransactionId firstId, long deadlineMillis) {
    this.client = client;
    this.firstId = firstId;
    this.deadlineMillis = deadlineMillis;
  }

  /**
   * The first attempt or, after the one before has ended in a conflict, the next.
   *
   * @throws UnavailableException if the deadline has passed
   */
  public OpenTransaction next() {
    TransactionId id = firstId;
    if (last != null) {
      last.abort();
      conflicts++;
      if (client.scheduler.nowMillis() >= deadlineMillis) {
        Refusal conflict = last.conflict();
        String detail = conflict == null ? "" : "; its last conflict: " + conflict.message();
        throw client.deadlinePassed(detail).toException();
      }
      id = last.nextId();
      written = new HashSet<>(written);
      written.addAll(last.writtenKeys());
    }
    boolean escalated = conflicts >= CONFLICTS_BEFORE_LOCKING;
    last =
        new OpenTransaction(
            new Presence(client, id, deadlineMillis, escalated), conflicts == 0, written);
    return last;
  }
}
