package io.lsd.cc.step;

import io.lsd.cc.Context;
import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.WoundWait;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The transactions that hold something here between requests. Each loses it all if its client stays
 * silent for {@link #LEASE_MILLIS}, and cannot commit afterwards, because its ticket is gone.
 */
public final class Leases {
  /** Several missed renewals, yet a dead client's locks are free well within 10 seconds. */
  public static final long LEASE_MILLIS = 6_000;

  private static final int WEIGHT_BYTES = 400;

  /** What late requests of a transaction that has finished here are told. */
  private final Refusal finished;

  private final Refusal lost;
  private final WoundWait waits;
  private final RunningClock clock;
  private final Memory memory;
  private final Map<TransactionId, Lease> leases = new LinkedHashMap<>();
  private long lastTicket;

  private static final class Lease {
    final Holder holder;
    long heardMillis;

    Lease(Holder holder) {
      this.holder = holder;
    }
  }

  /** Tickets start at random, so that one from before a restart matches none after it. */
  public Leases(WoundWait waits, RunningClock clock, Memory memory, String place, long random) {
    this.waits = waits;
    this.clock = clock;
    this.memory = memory;
    this.lastTicket = random >>> 2;
    this.finished = new Refusal(Refusal.Reason.LOCKS_LOST, "the transaction has ended on " + place);
    this.lost =
        new Refusal(
            Refusal.Reason.LOCKS_LOST,
            "the transaction lost what it held on "
                + place
                + ": the server restarted, or did not hear from the client in time");
  }

  /** A holder without a lease: for a single request, or for a transaction in doubt. */
  public Holder unleased(TransactionId id) {
    return new Holder(id, ++lastTicket);
  }

  /**
   * The holder for a request, which has already ended if the ticket is no longer valid.
   *
   * @param keeps whether the request may leave something held
   */
  public Holder holder(Context context, boolean keeps) {
    if (context.ticket() == 0 && !keeps) {
      return unleased(context.id());
    }
    Lease lease = leases.get(context.id());
    if (lease == null && context.ticket() == 0) {
      if (!memory.admitsWork()) {
        // The request is about to be refused as busy, and must leave nothing behind.
        return unleased(context.id());
      }
      lease = new Lease(unleased(context.id()));
      leases.put(context.id(), lease);
      memory.add(WEIGHT_BYTES);
    }
    if (lease == null || (context.ticket() != 0 && context.ticket() != lease.holder.ticket())) {
      Holder gone = unleased(context.id());
      waits.end(gone, lost);
      return gone;
    }
    lease.heardMillis = clock.nowMillis();
    return lease.holder;
  }

  public boolean isLeased(Holder holder) {
    Lease own = leases.get(holder.id());
    return own != null && own.holder.equals(holder);
  }

  /** Whether this holder has a lease, and so has an older one that holds locks. */
  boolean hasOlderLocker(Holder holder) {
    return isLeased(holder)
        && leases.values().stream()
            .map(lease -> lease.holder)
            .anyMatch(other -> other.compareTo(holder) < 0 && !other.locks().isEmpty());
  }

  public void renew(TransactionId id) {
    Lease lease = leases.get(id);
    if (lease != null) {
      lease.heardMillis = clock.nowMillis();
    }
  }

  public void release(TransactionId id) {
    Lease lease = leases.get(id);
    if (lease != null) {
      end(lease.holder);
    }
  }

  /** Frees all that a holder has. */
  public void end(Holder holder) {
    forget(holder);
    waits.end(holder, finished);
  }

  /** Drops the holder's lease, if it has one, and leaves it its locks. */
  public void forget(Holder holder) {
    Lease lease = leases.isEmpty() ? null : leases.get(holder.id());
    if (lease != null && lease.holder.equals(holder)) {
      leases.remove(holder.id());
      memory.add(-WEIGHT_BYTES);
    }
  }

  public void expire() {
    long now = clock.nowMillis();
    for (Lease lease : List.copyOf(leases.values())) {
      if (now - lease.heardMillis > LEASE_MILLIS) {
        forget(lease.holder);
        waits.end(lease.holder, lost);
      }
    }
  }

  public int size() {
    return leases.size();
  }
}
