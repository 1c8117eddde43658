package io.lsd.server.node;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A series under which Prometheus gets a figure.
 *
 * @param divisor how many of the figure's units make one of the series'
 */
record Metric(String name, String help, double divisor) {
  private static final String PREFIX = "lsd_";

  /** These were released in other units than seconds, and stay beside the series in seconds. */
  private static final Set<String> RELEASED = Set.of("uptime_millis", "sync_micros_total");

  private static final Map<String, String> HELP =
      Map.ofEntries(
          entry("up", "Whether the partition answers."),
          entry("uptime_millis", "How long the partition has run."),
          entry("commits_total", "Commits that the partition decided."),
          entry("conflicts_total", "Requests refused because of a conflict."),
          entry("failures_total", "Commits that failed on a requirement, evaluation or limit."),
          entry("convoys_total", "Convoys that the partition decided."),
          entry("convoy_riders_total", "Transactions that committed or failed in those convoys."),
          entry("convoy_riders_turned_away_total", "Transactions sent back to commit alone."),
          entry("observed_hot_keys", "Contended keys whose value a transaction has observed."),
          entry("lock_waits_total", "Requests that had to wait for a lock."),
          entry("locks", "Keys and ranges that are locked."),
          entry("parked_requests", "Requests that are waiting for a lock."),
          entry("leases", "Transactions and snapshots that hold something under a lease."),
          entry("snapshots", "Open snapshots."),
          entry("busy_total", "Requests refused for now, for lack of room."),
          entry("held_bytes", "Estimate of the memory that clients make the partition hold."),
          entry("in_doubt", "Prepared transactions that await their decision."),
          entry("in_doubt_age_millis", "Age of the oldest prepared transaction."),
          entry("decisions", "Commits that a participant has not confirmed yet."),
          entry("expiries", "Keys that have an expiry."),
          entry("expired_total", "Keys that have expired."),
          entry("expiry_lag_millis", "How long the expiries that are being run have been due."),
          entry("failed_expiries", "Keys whose expiry action cannot be evaluated, up to 100."),
          entry("failed_expiry", "1 for a key whose expiry action cannot be evaluated."),
          entry(
              "backup_lag_millis", "How long ago the last moment is that the backup can restore."),
          entry("waiters", "Calls of when that are waiting."),
          entry("sessions", "Client sessions, kept to apply each commit only once."),
          entry("outcomes", "Outcomes of commits, kept to answer a client that asks again."),
          entry("syncs_total", "Batches written and synced."),
          entry("sync_micros_total", "Time spent writing and syncing batches."),
          entry("sync_wait_millis", "How long the sync in progress has taken so far."),
          entry("disk_bytes", "Size of the partition's files."),
          entry("disk_free_bytes", "Free space on the partition's disk."),
          entry("disk_reserve_bytes", "Free space below which writes are refused."),
          entry("checked_bytes_total", "Stored data that the background check has read."),
          entry("damaged_files", "Files that the background check has found damaged."),
          entry("damaged", "Whether this member's copy of the partition is known to be damaged."),
          entry("member_warnings", "Faults of this member that lsd status names."),
          entry(
              "member_clock_offset_millis", "How far this member's clock is ahead of the others'."),
          entry("member_format", "The member format that the whole cluster has reached."),
          entry("history_kept", "Whether the partition keeps a history that can be read."),
          entry("history_bytes", "Size of the history's entries, before compression."),
          entry("history_max_bytes", "The partition's share of the history's greatest size."),
          entry("history_keep_millis", "How long entries of the history are to be kept."),
          entry("history_extent_millis", "How far back the history reaches."),
          entry("history_readers", "Readers of the history that wait for a commit."),
          entry("clock_lead_millis", "How far the partition's clock is ahead of its wall clock."),
          entry("estimated_keys", "Rough estimate of the number of keys."),
          entry("leader", "Whether this member leads the partition."),
          entry("has_leader", "Whether this member hears from a leader of the partition."),
          entry("term", "The partition's Raft term, which each election raises."),
          entry("replicas", "Replicas that the partition should have."),
          entry("replicas_up", "Replicas that the leader hears from."),
          entry("replicas_current", "Replicas that are up and have caught up."),
          entry("replica_lag_entries", "Committed log entries that the slowest replica lacks."),
          entry("members", "Members of the cluster."),
          entry("members_up", "Members that this one hears from, itself included."),
          entry("member_sync_millis", "How long this member's disk takes to sync a small file."));

  /** The series of a figure. Times are in seconds. */
  static List<Metric> of(String figure) {
    String help = HELP.getOrDefault(figure, "");
    String inSeconds = figure.replaceFirst("_(millis|micros)", "_seconds");
    if (inSeconds.equals(figure)) {
      return List.of(new Metric(PREFIX + figure, help, 1));
    }
    boolean millis = figure.contains("_millis");
    Metric seconds = new Metric(PREFIX + inSeconds, help, millis ? 1e3 : 1e6);
    String asReleased =
        "%s in %s.".formatted(seconds.name(), millis ? "milliseconds" : "microseconds");
    return RELEASED.contains(figure)
        ? List.of(seconds, new Metric(PREFIX + figure, asReleased, 1))
        : List.of(seconds);
  }

  boolean isCounter() {
    return name.endsWith("_total");
  }
}
