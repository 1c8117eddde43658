package io.lsd.raft.admin;

import io.lsd.raft.replica.CheckpointFetch;
import io.lsd.raft.roster.LeaderSpread;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import io.lsd.twopc.message.MemberReport;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * A cluster at one moment.
 *
 * @param statuses of the members that answered, by id
 */
record Overview(Roster roster, Map<String, MemberStatus> statuses) {
  boolean isUp(Roster.Member member) {
    return statuses.containsKey(member.id());
  }

  private boolean isFit(Roster.Member member) {
    MemberStatus status = statuses.get(member.id());
    return status != null && status.report().warnings().isEmpty();
  }

  /** It knows the zones of the members that are up. */
  Planner planner() {
    Map<String, String> zones = new HashMap<>();
    statuses.forEach(
        (id, status) ->
            Optional.ofNullable(status.report().zone()).ifPresent(zone -> zones.put(id, zone)));
    return new Planner(roster, this::isUp, zones);
  }

  Optional<MemberStatus> leaderOf(int partition) {
    return statuses.values().stream()
        .filter(status -> status.report().groups().get(partition).leads())
        .max(Comparator.comparingLong(status -> status.report().groups().get(partition).term()));
  }

  /** A partition that the next roster changes although it has no leader to do that. */
  OptionalInt leaderless(Roster next) {
    return partitions()
        .filter(
            partition ->
                !next.partitions().get(partition).equals(roster.partitions().get(partition))
                    && leaderOf(partition).isEmpty())
        .findFirst();
  }

  private IntStream partitions() {
    return IntStream.range(0, roster.partitions().size());
  }

  /** One line for each thing that is still to happen before the replicas are as in the roster. */
  List<String> unfinished() {
    List<String> left = new ArrayList<>();
    partitions().forEach(partition -> left.addAll(unfinished(partition)));
    for (Roster.Member member : roster.members()) {
      MemberStatus status = statuses.get(member.id());
      if (status != null) {
        status
            .held()
            .forEach(
                (partition, id) -> {
                  if (roster
                      .assignment(partition, member.id())
                      .filter(replica -> replica.raftId(partition).equals(id))
                      .isEmpty()) {
                    left.add(member.address() + " has yet to delete partition " + partition);
                  }
                });
      }
    }
    return left;
  }

  private List<String> unfinished(int partition) {
    Optional<MemberStatus> leader = leaderOf(partition);
    if (leader.isEmpty() || leader.get().report().rosterVersion() < roster.version()) {
      return List.of("partition " + partition + " has no leader that knows of the change");
    }
    String obstacle = leader.get().obstacles().get(partition);
    List<String> left = new ArrayList<>();
    for (MemberReport.Replica replica : leader.get().report().groups().get(partition).replicas()) {
      String what =
          switch (replica.state()) {
            case JOINING -> "is joining";
            case LEAVING -> "is leaving";
            case BEHIND -> replica.up() ? "is catching up" : "";
            case CURRENT -> "";
          };
      if (!what.isEmpty()) {
        String why = fetchError(partition, replica.address()).orElse(obstacle);
        left.add(
            "partition "
                + partition
                + " on "
                + replica.address()
                + " "
                + what
                + (why == null ? "" : " (" + why + ")"));
      }
    }
    return left;
  }

  private Optional<String> fetchError(int partition, String address) {
    return roster
        .memberAt(address)
        .map(member -> statuses.get(member.id()))
        .map(status -> status.fetches().get(partition))
        .map(CheckpointFetch.Progress::error);
  }

  /** One line for each leadership that is still to move. */
  List<String> unevenLeaders() {
    LeaderSpread spread = new LeaderSpread(roster);
    List<String> leaders =
        partitions()
            .mapToObj(partition -> leaderOf(partition).map(MemberStatus::id).orElse(""))
            .toList();
    return partitions()
        .mapToObj(
            partition ->
                spread
                    .successor(
                        partition,
                        leaders.get(partition),
                        member -> Collections.frequency(leaders, member))
                    .flatMap(roster::member)
                    .filter(this::isFit)
                    .map(
                        member ->
                            "partition "
                                + partition
                                + " is to be led by "
                                + member.address()
                                + ", once its open snapshots have ended"))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The checkpoints that are on their way. */
  List<CheckpointFetch.Progress> fetches() {
    return statuses.values().stream()
        .flatMap(status -> status.fetches().values().stream())
        .toList();
  }
}
