package io.lsd.twopc.message;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a member of a replicated cluster says of itself.
 *
 * @param cluster the cluster's id; empty until it has formed
 * @param address where others reach the member
 * @param release the version of LSD that it runs
 * @param rosterVersion of two lists of members, the one with the higher number is the later
 * @param groups one for each partition
 * @param trouble why it can do no work, or null
 * @param warnings what is wrong with it although it works, one sentence each
 * @param zone its --zone, or null
 */
public record MemberReport(
    String cluster,
    String address,
    String release,
    long rosterVersion,
    List<String> members,
    List<Group> groups,
    @Nullable String trouble,
    List<String> warnings,
    @Nullable String zone) {

  /** Of a member with no zone. */
  public MemberReport(
      String cluster,
      String address,
      String release,
      long rosterVersion,
      List<String> members,
      List<Group> groups,
      @Nullable String trouble,
      List<String> warnings) {
    this(cluster, address, release, rosterVersion, members, groups, trouble, warnings, null);
  }

  /** Release 0.2.0 sends no warnings. */
  public MemberReport {
    warnings = Objects.requireNonNullElse(warnings, List.of());
  }

  /**
   * A partition as this member knows it.
   *
   * @param leads whether this member serves it; of two that say so, the one with the higher term
   *     does
   * @param replicas only the leader knows more of them than their addresses
   */
  public record Group(boolean leads, long term, List<Replica> replicas) {}

  /**
   * One copy of a partition.
   *
   * @param lag the committed entries of the Raft log that it lacks
   */
  public record Replica(String address, boolean up, long lag, State state) {
    /** Whether it is all that it should be. */
    public boolean isHealthy() {
      return up && state == State.CURRENT;
    }
  }

  /** How a replica stands to its leader. */
  public enum State {
    /** It votes, and has all that was committed more than a moment ago. */
    CURRENT,
    BEHIND,
    /** It is wanted, and does not vote yet. */
    JOINING,
    /** It is no longer wanted. */
    LEAVING
  }
}
