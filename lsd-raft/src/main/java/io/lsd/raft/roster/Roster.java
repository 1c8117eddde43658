package io.lsd.raft.roster;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The members of a cluster, and the replicas that each should hold. It is a record of partition 0,
 * and changes by compare-and-set. Leaders bring their Raft groups in line with it, so a move goes
 * on whoever dies. Transactions do not depend on it.
 *
 * @param cluster the cluster's id
 * @param version 1 when the cluster forms, and one more with each change
 * @param founders how many replicas each partition had at first
 * @param replicas how many each should have
 * @param removed the addresses of the last few members that were forgotten
 * @param format the member format that every member has reached, and that a newcomer must know
 */
public record Roster(
    String cluster,
    long version,
    int founders,
    int replicas,
    List<Member> members,
    List<List<Assignment>> partitions,
    List<String> removed,
    int format) {
  private static final int MOST_REMOVED = 32;

  /** Release 0.2.0 names no format. */
  public Roster {
    format = Math.max(1, format);
  }

  /**
   * A server process with its directory. One that replaces it at its address has another id.
   *
   * @param leaving it is forgotten once it holds nothing
   */
  public record Member(String id, String address, boolean leaving) {}

  /**
   * A replica that a member should hold.
   *
   * @param since the version of the roster that brought it
   * @param retiring it is to leave its Raft group, and is deleted only after that
   */
  public record Assignment(String member, long since, boolean retiring) {
    /** Its name in the Raft group. A replica that moves away and back has a new one. */
    public String raftId(int partition) {
      return partition + "-" + member + "-" + since;
    }

    /** The partition of the replica with this Raft id. */
    public static int partitionOf(String raftId) {
      return Integer.parseInt(raftId.substring(0, raftId.indexOf('-')));
    }

    Assignment retiring(boolean retires) {
      return new Assignment(member, since, retires);
    }
  }

  /** The first roster, with the replicas spread evenly. */
  public static Roster first(String cluster, List<Member> members, int partitions, int replicas) {
    List<List<Assignment>> placed = new ArrayList<>();
    for (int partition = 0; partition < partitions; partition++) {
      int start = partition * replicas;
      placed.add(
          IntStream.range(start, start + replicas)
              .mapToObj(i -> new Assignment(members.get(i % members.size()).id(), 1, false))
              .toList());
    }
    return new Roster(cluster, 1, replicas, replicas, members, placed, List.of(), 1);
  }

  /** The same version with another format. */
  public Roster withFormat(int other) {
    return new Roster(cluster, version, founders, replicas, members, partitions, removed, other);
  }

  /** The next roster, which differs only in its format. */
  public Roster movedTo(int nextFormat) {
    return next(replicas, members, partitions).withFormat(nextFormat);
  }

  public Optional<Member> member(String id) {
    return members.stream().filter(member -> member.id().equals(id)).findAny();
  }

  /** The member at an address. While one replaces another there, it is the new one. */
  public Optional<Member> memberAt(String address) {
    return members.stream()
        .filter(member -> member.address().equals(address))
        .reduce((earlier, later) -> later);
  }

  public String addressOf(Assignment replica) {
    return member(replica.member()).orElseThrow().address();
  }

  public List<String> addresses() {
    return members.stream().map(Member::address).distinct().toList();
  }

  /** The replica of a partition that a member should hold, if any. */
  public Optional<Assignment> assignment(int partition, String member) {
    return partitions.get(partition).stream()
        .filter(replica -> replica.member().equals(member))
        .findAny();
  }

  /** The replicas that are to stay. */
  public List<Assignment> wanted(int partition) {
    return partitions.get(partition).stream().filter(replica -> !replica.retiring()).toList();
  }

  /**
   * The group with which a new replica starts: all the founders for one of them, and otherwise
   * none, so that it waits for a leader. A part of the founders might elect a leader of its own.
   */
  public List<Assignment> firstGroup(int partition, Assignment replica) {
    List<Assignment> first =
        partitions.get(partition).stream().filter(one -> one.since() == 1).toList();
    return replica.since() == 1 && first.size() == founders ? first : List.of();
  }

  /** The next roster, once the partition's retiring replicas have left its Raft group. */
  public Roster withoutRetired(int partition) {
    List<List<Assignment>> next = new ArrayList<>(partitions);
    next.set(partition, wanted(partition));
    return next(replicas, members, next);
  }

  /** The next roster. It forgets the members that are leaving and hold nothing. */
  Roster next(int wantedReplicas, List<Member> nextMembers, List<List<Assignment>> nextPartitions) {
    Set<String> holders =
        nextPartitions.stream()
            .flatMap(List::stream)
            .map(Assignment::member)
            .collect(Collectors.toSet());
    List<Member> kept =
        nextMembers.stream()
            .filter(member -> !member.leaving() || holders.contains(member.id()))
            .toList();
    List<String> gone = new ArrayList<>(removed);
    nextMembers.stream()
        .filter(member -> !kept.contains(member))
        .forEach(member -> gone.add(member.address()));
    return new Roster(
        cluster,
        version + 1,
        founders,
        wantedReplicas,
        kept,
        nextPartitions.stream().map(List::copyOf).toList(),
        List.copyOf(gone.subList(Math.max(0, gone.size() - MOST_REMOVED), gone.size())),
        format);
  }
}
