package io.lsd.server.partition;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Lock;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Storage;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a page of a range, and protects just the part that the page covers.
 *
 * <p>That part is known only after the read, which happens off the owner thread. So the whole range
 * gets a conflict range first, earlier writes to it are waited into the disk, and the page is read
 * again if a write hit what it covers before that was locked. 2PL then keeps the lock, and OCC the
 * conflict range, which is what its commit validates.
 */
final class ScanStep extends Observation {
  private static final int PAGE_BYTES = 1 << 20;

  /** Under OCC no lock stops the writers; after this many reads the scan is left stale. */
  private static final int OPTIMISTIC_READS = 3;

  /**
   * A transaction's further ranges are protected with their bounds cut to {@link #BOUND_BYTES}, or
   * the most scans between the longest keys would not fit the memory.
   */
  private static final int EXACT_RANGES = 256;

  private static final int BOUND_BYTES = 512;

  private final Storage storage;
  private final Snapshots snapshots;
  private final Span span;
  private final int limit;
  private final boolean expiries;
  private final int earlierRanges;
  private @Nullable Lock conflictRange;
  private @Nullable Lock lock;
  private @Nullable Page page;
  private int reads;

  ScanStep(
      PartitionState state,
      Storage storage,
      Snapshots snapshots,
      Request.Scan request,
      long deadlineMillis,
      Responder responder) {
    super(state, request.context(), true, deadlineMillis, responder);
    this.storage = storage;
    this.snapshots = snapshots;
    this.span = request.span();
    this.limit = request.limit();
    this.expiries = request.expiries();
    this.earlierRanges = holder.rangeCount();
  }

  /** Gives up what a page covered beyond the last entry that its transaction used. */
  static void narrow(PartitionState state, Request.Narrow request) {
    Lock range = state.leases().holder(request.context(), false).range(request.range());
    if (range != null) {
      state
          .locks()
          .narrow(range, toProtect(range.span().through(request.lastKey()), request.range()));
    }
  }

  private static Span toProtect(Span covered, int earlierRanges) {
    return earlierRanges < EXACT_RANGES ? covered : covered.widenedTo(BOUND_BYTES);
  }

  @Override
  protected void attempt() {
    Storage.View snapshot = snapshots.of(holder);
    if (snapshot != null) {
      snapshot.scan(
          expiries ? Expiry.placesOf(span) : span,
          limit,
          PAGE_BYTES,
          found -> answer(new Reply.Scanned(ticket(), 0, expiries ? byKey(found) : found)));
    } else if (expiries) {
      refuse(new Refusal(Refusal.Reason.INVALID, "only a snapshot can scan expiries"));
    } else if (conflictRange != null) {
      protect(conflictRange, requireNonNull(page));
    } else if (!refuseIfBeyond(Limit.TRANSACTION_SCANS, holder.rangeCount() + 1L)) {
      begin();
    }
  }

  private static Page byKey(Page places) {
    return new Page(
        places.entries().stream()
            .map(row -> new Page.Row(Expiry.keyAt(row.key()), row.value()))
            .toList(),
        places.more());
  }

  private void begin() {
    if (state.locks().admitsRange() && (state.memory().admitsLocks() || isAlone())) {
      conflictRange =
          state
              .locks()
              .hold(holder, new Claim.OnRange(Mode.CONFLICT_RANGE, toProtect(span, earlierRanges)));
      read(conflictRange);
    } else {
      refuseAsBusy("scanned ranges");
    }
  }

  private void read(Lock range) {
    reads++;
    range.forgetWrites();
    Consumer<Page> then =
        found -> {
          page = found;
          resume();
        };
    state.log().afterSync(span, () -> storage.current().scan(span, limit, PAGE_BYTES, then));
  }

  private void protect(Lock range, Page found) {
    Span covered = toProtect(found.more() ? span.through(found.lastKey()) : span, earlierRanges);
    if (lock == null || !lock.span().contains(covered)) {
      Claim claim = new Claim.OnRange(readMode(), covered);
      if (!acquire(List.of(claim), locks)) {
        return;
      }
      if (locks) {
        release(lock);
        lock = holder.locks().get(holder.locks().size() - 1);
      }
    }
    boolean stale = range.writtenIn(covered) != null || range.deletedIn(covered);
    if (stale && (locks || reads < OPTIMISTIC_READS)) {
      read(range);
      return;
    }
    Lock kept = lock == null ? range : lock;
    release(lock == null ? null : range);
    state.locks().narrow(kept, covered);
    answer(new Reply.Scanned(ticket(), holder.number(kept), found));
  }

  @Override
  protected void abandon() {
    release(conflictRange);
    release(lock);
  }

  private void release(@Nullable Lock range) {
    if (range != null) {
      state.locks().release(range);
    }
  }
}
