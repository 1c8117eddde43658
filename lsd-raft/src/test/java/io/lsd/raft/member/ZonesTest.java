package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.engine.Engine;
import io.lsd.client.net.Survey;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ZonesTest {
  @TempDir Path directory;

  private static List<String> zonesOfReplicas(Members members) {
    Survey survey = members.survey();
    return survey.leaderOf(0).orElseThrow().groups().get(0).replicas().stream()
        .map(replica -> survey.reports().get(replica.address()).zone())
        .toList();
  }

  @Test
  @Tag("long")
  void aClusterFormsAcrossItsZonesAndBalanceFollowsAChangeOfThem() {
    try (Members members = new Members(directory, Engine.OCC_LSD, 4, 1, 3, Access.OPEN)) {
      List<Integer> sorted = members.settings(0).members().stream().map(members::number).toList();
      List<String> zones = List.of("east", "east", "west", "north");
      for (int i = 0; i < 4; i++) {
        members.zones.put(sorted.get(i), zones.get(i));
        members.start(sorted.get(i));
      }
      members.awaitHealthy();
      assertThat(zonesOfReplicas(members)).containsExactlyInAnyOrder("east", "west", "north");

      int idle = members.member(sorted.get(0)).replica(0) == null ? sorted.get(0) : sorted.get(1);
      Map.of(idle, "north", sorted.get(3), "west")
          .forEach(
              (member, zone) -> {
                members.stop(member);
                members.zones.put(member, zone);
                members.start(member);
                members.awaitHealthy();
              });
      assertThat(zonesOfReplicas(members)).containsExactlyInAnyOrder("east", "west", "west");
      members.balance(null);

      assertThat(zonesOfReplicas(members)).containsExactlyInAnyOrder("east", "west", "north");
    }
  }
}
