package io.lsd.twopc.coordinator;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import java.util.Map;

/**
 * What a transaction holds on the servers when it comes to commit.
 *
 * @param tickets by partition, where it holds something
 * @param locked whether its observations are under locks, so that they need no validation
 * @param scanned whether it observed a range, which cannot be validated once its ticket is gone
 * @param mayRide whether a convoy may commit it, which the paper's interface does not allow
 * @param cancellation by which its caller may end it
 */
public record Holdings(
    TransactionId id,
    Map<Integer, Long> tickets,
    boolean locked,
    boolean scanned,
    boolean mayRide,
    Cancellation cancellation) {
  Context context(int partition) {
    return new Context(id, tickets.getOrDefault(partition, 0L), false);
  }

  /** Whether a commit that was refused like this may go again without running the body again. */
  boolean mayResend(Refusal refusal, Draft draft) {
    return switch (refusal.reason()) {
      // Whoever took a read lock away is about to change that key.
      case WOUNDED -> !scanned && !(locked && !draft.reads().isEmpty());
      case RESTARTED, TURNED_AWAY -> tickets.isEmpty();
      default -> false;
    };
  }

  /**
   * Whether this refusal may rest on a stale observation: a partition gives up on values that are
   * too large before it has validated. Observations under locks were valid all along.
   */
  boolean mustValidate(Refusal refusal) {
    return refusal.reason() == Refusal.Reason.LIMIT_EXCEEDED && !locked && !scanned;
  }

  /** For a commit that goes again: it holds nothing, so all it observed is validated anew. */
  Holdings resent(Refusal why) {
    boolean rides = mayRide && why.reason() != Refusal.Reason.TURNED_AWAY;
    return new Holdings(id.next(), Map.of(), false, false, rides, cancellation);
  }
}
