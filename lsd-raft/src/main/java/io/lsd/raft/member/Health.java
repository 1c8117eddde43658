package io.lsd.raft.member;

import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.server.node.Sample;
import io.lsd.twopc.message.MemberReport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A member's metrics, and its answer to /health. */
record Health(Reports reports, Replicas replicas, Fitness fitness, Predicate<String> isUp) {
  Sample sample() {
    MemberReport report = reports.report();
    Sample led =
        Sample.of(
            replicas.all().stream()
                .map(Replica::leadership)
                .filter(Objects::nonNull)
                .map(Leadership::hosted)
                .toList());
    List<String> troubles = new ArrayList<>(led.troubles());
    if (report.trouble() != null) {
      troubles.add(report.trouble());
    }
    Map<Integer, Map<String, Long>> partitions = new TreeMap<>();
    for (int partition = 0; partition < report.groups().size(); partition++) {
      MemberReport.Group group = report.groups().get(partition);
      if (group.replicas().stream().anyMatch(copy -> copy.address().equals(report.address()))) {
        Replica replica = replicas.get(partition);
        Map<String, Long> figures = figures(replica, group);
        figures.putAll(fitness.diskFigures());
        figures.put("damaged", fitness.isDamaged(partition) ? 1L : 0L);
        figures.putAll(led.partitions().getOrDefault(partition, Map.of()));
        partitions.put(partition, figures);
        if (replica == null || !replica.hasLeader()) {
          troubles.add("partition " + partition + " has no leader that this member hears from");
        } else if (replica.isStalled() || replica.needsRestart()) {
          troubles.add("partition " + partition + " cannot write its Raft log on this member");
        }
      }
    }
    long up =
        report.members().stream()
            .filter(member -> member.equals(report.address()) || isUp.test(member))
            .count();
    Map<String, Long> own = new HashMap<>(fitness.figures());
    own.put("members", (long) report.members().size());
    own.put("members_up", up);
    own.put("member_sync_millis", reports.tickMillis());
    return new Sample(own, partitions, troubles);
  }

  private static Map<String, Long> figures(@Nullable Replica replica, MemberReport.Group group) {
    Map<String, Long> figures = new HashMap<>(replica == null ? Map.of() : replica.diskFigures());
    figures.put("leader", group.leads() ? 1L : 0L);
    figures.put("has_leader", replica != null && replica.hasLeader() ? 1L : 0L);
    figures.put("term", group.term());
    if (group.leads()) {
      List<MemberReport.Replica> wanted =
          group.replicas().stream()
              .filter(copy -> copy.state() != MemberReport.State.LEAVING)
              .toList();
      figures.put("replicas", (long) wanted.size());
      figures.put("replicas_up", wanted.stream().filter(MemberReport.Replica::up).count());
      figures.put(
          "replicas_current", wanted.stream().filter(MemberReport.Replica::isHealthy).count());
      figures.put(
          "replica_lag_entries",
          wanted.stream().mapToLong(MemberReport.Replica::lag).max().orElse(0));
    }
    return figures;
  }
}
