package io.lsd.twopc.message;

import io.lsd.cc.lock.WoundWait;
import io.lsd.internal.data.EncodedKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How a partition is doing. The lists are cut short.
 *
 * @param figures counters since the start and current levels, by name, so that more can be added
 * @param inDoubt prepared transactions that await their decision, oldest first
 * @param waits who waits for whom
 * @param conflicts the keys that caused the most waits and conflicts of late
 * @param failedExpiries the keys that are due, and whose action cannot be evaluated
 */
public record PartitionStatus(
    Map<String, Long> figures,
    List<InDoubt> inDoubt,
    List<WoundWait.Wait> waits,
    List<Conflicts> conflicts,
    List<FailedExpiry> failedExpiries)
    implements Reply {
  /** Commits that this partition decided. */
  public static final String COMMITS = "commits_total";

  /** Requests that it refused as a conflict. */
  public static final String CONFLICTS = "conflicts_total";

  /** Commits that failed on a requirement, an evaluation or a limit. */
  public static final String FAILURES = "failures_total";

  /** Requests that had to wait for a lock. */
  public static final String LOCK_WAITS = "lock_waits_total";

  /** Requests that it refused as busy. */
  public static final String BUSY = "busy_total";

  /** Convoys of this home in which a rider had its turn. */
  public static final String CONVOYS = "convoys_total";

  /** The riders that had their turn in them, and committed or failed. */
  public static final String RIDERS = "convoy_riders_total";

  /** Riders that it sent back, to commit the paper's way. */
  public static final String TURNED_AWAY = "convoy_riders_turned_away_total";

  /** Of the keys with waits or conflicts of late, those whose value a transaction has observed. */
  public static final String OBSERVED_HOT_KEYS = "observed_hot_keys";

  public static final String UPTIME_MILLIS = "uptime_millis";
  public static final String LOCKS = "locks";
  public static final String PARKED = "parked_requests";

  /** Transactions and snapshots that hold something under a lease. */
  public static final String LEASES = "leases";

  public static final String SNAPSHOTS = "snapshots";
  public static final String IN_DOUBT = "in_doubt";

  /** Commits that some participant has not confirmed yet. */
  public static final String DECISIONS = "decisions";

  public static final String SESSIONS = "sessions";
  public static final String OUTCOMES = "outcomes";

  /** The keys that have an expiry. Some of those whose expiry was removed count until its time. */
  public static final String EXPIRIES = "expiries";

  public static final String EXPIRED = "expired_total";

  /** For how long the expiries that are being run have been due. */
  public static final String EXPIRY_LAG_MILLIS = "expiry_lag_millis";

  /** The keys whose action cannot be evaluated, up to 100. */
  public static final String FAILED_EXPIRIES = "failed_expiries";

  /** The calls of {@code when} that wait. */
  public static final String WAITERS = "waiters";

  /** The estimate of what clients make it hold, by which it turns busy. */
  public static final String HELD_BYTES = "held_bytes";

  /** 1 while it keeps a history that can be read. The next six are there unless that is off. */
  public static final String HISTORY_KEPT = "history_kept";

  public static final String HISTORY_BYTES = "history_bytes";
  public static final String HISTORY_MAX_BYTES = "history_max_bytes";
  public static final String HISTORY_KEEP_MILLIS = "history_keep_millis";

  /** How far back the history reaches. */
  public static final String HISTORY_EXTENT_MILLIS = "history_extent_millis";

  /** The readers that wait for a commit. */
  public static final String HISTORY_READERS = "history_readers";

  /** How far its clock is ahead of its wall clock. */
  public static final String CLOCK_LEAD_MILLIS = "clock_lead_millis";

  /** The rest come from the storage. */
  public static final String DISK_BYTES = "disk_bytes";

  public static final String ESTIMATED_KEYS = "estimated_keys";
  public static final String SYNCS = "syncs_total";
  public static final String SYNC_MICROS = "sync_micros_total";

  /** How long the sync in progress has taken so far. */
  public static final String SYNC_WAIT_MILLIS = "sync_wait_millis";

  /** A disk that takes this long is taken to hang. */
  private static final long HANGING_MILLIS = 5000;

  /** A prepared transaction and how long ago its prepare arrived. */
  public record InDoubt(CommitId id, long ageMillis) {}

  /** A key and about how many waits and conflicts it caused. */
  public record Conflicts(EncodedKey key, long count) {}

  /** A key that stays, and why its action has failed. */
  public record FailedExpiry(EncodedKey key, String reason) {}

  /** Why no commit can get through although the partition answers, if that is so. */
  public static Optional<String> trouble(Map<String, Long> figures) {
    long millis = figures.getOrDefault(SYNC_WAIT_MILLIS, 0L);
    return millis < HANGING_MILLIS
        ? Optional.empty()
        : Optional.of(
            "cannot commit: its disk has not finished a sync for "
                + millis / 1000
                + " s; check the disk");
  }

  /** The figure of that name, or 0. */
  public long figure(String name) {
    return figures.getOrDefault(name, 0L);
  }
}
