package io.lsd.api;

import java.time.Instant;
import java.util.List;

/** A committed transaction as a {@link ChangeFeed} gives it: whole, from all its partitions. */
public interface Commit {
  /**
   * Its place in time, to the microsecond. It never falls from one commit to the next, and is as
   * true as the fastest of the servers' clocks.
   */
  Instant time();

  /** From where {@link Database#changes(KeyRange, String)} goes on after this commit. */
  String cursor();

  /** Whether an expiry made it: the delete of its key, and what its action wrote. */
  boolean isExpiry();

  /**
   * Its changes in the feed's range, to be applied in this order: range deletes, then each key's
   * last write, then changes of expiries. It is never empty.
   */
  List<Change> changes();
}
