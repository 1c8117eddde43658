package io.lsd.api;

import java.util.Arrays;

/** One client's counters at one instant. Each commit is in exactly one of the first two. */
public interface Statistics {
  /** Commits that needed one call to one partition. */
  long oneCallCommits();

  /** Commits that spanned partitions. */
  long twoPhaseCommits();

  /** The two-phase commits that needed the extra round to resolve future keys. */
  long resolveRoundCommits();

  /**
   * The two-phase commits that rode in a convoy: they shared their two phases with others that
   * needed the same contended keys.
   */
  default long convoyCommits() {
    return 0;
  }

  /** Attempts that ended in a conflict with this cause, so that the body had to run again. */
  long retries(ConflictException.Cause cause);

  /** Attempts that ended in a conflict, whatever the cause. */
  default long retries() {
    return Arrays.stream(ConflictException.Cause.values()).mapToLong(this::retries).sum();
  }

  /** Commits that were refused and sent again without running the body again. */
  long resentCommits();
}
