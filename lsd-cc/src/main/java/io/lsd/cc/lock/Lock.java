package io.lsd.cc.lock;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A claim in the table, held or queued. */
public final class Lock {
  private static final int OVERHEAD_BYTES = 200;

  final Holder holder;
  Claim claim;

  /** The request that waits for it; null if it is held. */
  final @Nullable Waiter waiter;

  /** For a conflict range: of the keys written, the one that its scan meets first. */
  @Nullable EncodedKey firstWrite;

  /** For a conflict range: of the ranges deleted from it, the one that its scan meets first. */
  private @Nullable Span firstDelete;

  /** Its place among the {@link Overlaps}, if it has one. */
  SpanIndex.@Nullable Entry entry;

  /** The waiters that are looked at again when this lock goes or shrinks. */
  @Nullable Set<Waiter> awaitedBy;

  final long weightBytes;

  Lock(Holder holder, Claim claim, @Nullable Waiter waiter) {
    this.holder = holder;
    this.claim = claim;
    this.waiter = waiter;
    this.weightBytes =
        OVERHEAD_BYTES
            + (claim instanceof Claim.Point point
                ? point.key().bytes().length
                : 2L * span().to().length);
  }

  public Claim claim() {
    return claim;
  }

  /** The range of a lock that is on one. */
  public Span span() {
    return ((Claim.OnRange) claim).span();
  }

  /** For a conflict range: a key that was written in the first part of it, or null. */
  public @Nullable EncodedKey writtenIn(Span firstPart) {
    return firstWrite != null && firstPart.contains(firstWrite) ? firstWrite : null;
  }

  /** For a conflict range: whether a range delete has reached into the first part of it. */
  public boolean deletedIn(Span firstPart) {
    return firstDelete != null && firstDelete.overlaps(firstPart);
  }

  /** For a conflict range that is about to be read again. */
  public void forgetWrites() {
    firstWrite = null;
    firstDelete = null;
  }

  /** For a conflict range that contains the key. */
  void noteWrite(EncodedKey key) {
    if (firstWrite == null || span().order().compare(key, firstWrite) < 0) {
      firstWrite = key;
    }
  }

  /** For a conflict range that overlaps this one. */
  void noteDelete(Span range) {
    if (firstDelete == null
        || (span().descending()
            ? Arrays.compareUnsigned(range.to(), firstDelete.to()) > 0
            : Arrays.compareUnsigned(range.from(), firstDelete.from()) < 0)) {
      firstDelete = range;
    }
  }

  @Override
  public String toString() {
    return claim.mode() + " by " + holder.id();
  }
}
