package io.lsd.tools.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.net.Survey;
import io.lsd.twopc.message.MemberReport;
import io.lsd.twopc.message.PartitionStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReplicationTest {
  private static final List<String> MEMBERS = List.of("a:1", "b:1", "c:1");

  /** Three members, of which the first leads and the last has the warnings. */
  private static ClusterStatus status(List<String> zones, List<String> warnings) {
    List<MemberReport.Replica> replicas =
        MEMBERS.stream()
            .map(member -> new MemberReport.Replica(member, true, 0, MemberReport.State.CURRENT))
            .toList();
    Map<String, MemberReport> reports = new HashMap<>();
    for (int i = 0; i < MEMBERS.size(); i++) {
      reports.put(
          MEMBERS.get(i),
          new MemberReport(
              "id",
              MEMBERS.get(i),
              "1.0",
              1,
              MEMBERS,
              List.of(new MemberReport.Group(i == 0, 1, replicas)),
              null,
              i == 2 ? warnings : List.of(),
              zones.get(i)));
    }
    PartitionStatus idle =
        new PartitionStatus(Map.of(), List.of(), List.of(), List.of(), List.of());
    return new ClusterStatus(
        ClusterMap.replicated(Engine.OCC_LSD, 1, "id", MEMBERS),
        List.of(Reading.of(0, idle, idle)),
        new Replication(new Survey(MEMBERS, reports, Map.of())));
  }

  @Test
  void aMembersWarningMakesTheClusterUnhealthy() {
    ClusterStatus status = status(List.of("x", "y", "z"), List.of("its clock is wrong"));

    assertThat(status.isHealthy()).isFalse();
    assertThat(status.trouble()).isEqualTo("member c:1: its clock is wrong");
    assertThat(status.text()).contains("Warnings:\n  member c:1: its clock is wrong");
    assertThat(status.json())
        .contains("\"warnings\":[\"member c:1: its clock is wrong\"]")
        .doesNotContain("vital_zones");
  }

  @Test
  void aZoneWithAMajorityIsNamedButIsNoFailure() {
    ClusterStatus status = status(List.of("x", "y", "y"), List.of());

    assertThat(status.isHealthy()).isTrue();
    assertThat(status.text()).contains("ZONE", "partition 0 has half or more of its replicas in y");
    assertThat(status.json()).contains("\"vital_zones\":[\"y\"]", "\"zone\":\"x\"");
  }
}
