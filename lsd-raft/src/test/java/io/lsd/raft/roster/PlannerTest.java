package io.lsd.raft.roster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlannerTest {
  private static Roster.Member member(int number) {
    return new Roster.Member("id" + number, "host" + number + ":7400", false);
  }

  private static Roster settled(Roster moving) {
    Roster roster = moving;
    for (int partition = 0; partition < roster.partitions().size(); partition++) {
      roster = roster.withoutRetired(partition);
    }
    return roster;
  }

  private static void assertEven(Roster roster, List<String> holders) {
    IntSummaryStatistics shares =
        roster.members().stream()
            .mapToInt(member -> Collections.frequency(holders, member.id()))
            .summaryStatistics();
    assertThat(shares.getMax() - shares.getMin()).as("%s", roster).isLessThanOrEqualTo(1);
  }

  @Test
  void anySequenceOfChangesKeepsEveryPartitionWholeAndBalancesEvenly() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      int next = 1 + random.nextInt(5);
      int partitions = 1 + random.nextInt(12);
      Roster roster =
          Roster.first(
              "c",
              IntStream.range(0, next).mapToObj(PlannerTest::member).toList(),
              partitions,
              1 + random.nextInt(next));
      Set<String> deleted = new HashSet<>();
      for (int step = 0; step < 12; step++) {
        List<Roster.Member> staying =
            roster.members().stream().filter(member -> !member.leaving()).toList();
        Set<String> before = ids(roster);
        Planner planner = new Planner(roster, member -> true);
        roster =
            switch (random.nextInt(4)) {
              case 0 -> planner.join(member(next++));
              case 1 -> planner.balance(1 + random.nextInt(staying.size()));
              case 2 ->
                  staying.size() > roster.replicas()
                      ? planner.remove(staying.get(random.nextInt(staying.size())))
                      : roster;
              default -> settled(roster);
            };
        for (int partition = 0; partition < partitions; partition++) {
          assertThat(roster.wanted(partition)).hasSize(roster.replicas());
          assertThat(roster.partitions().get(partition))
              .map(Roster.Assignment::member)
              .doesNotHaveDuplicates();
        }
        before.removeAll(ids(roster));
        deleted.addAll(before);
        assertThat(ids(roster)).noneMatch(deleted::contains);
      }
      Roster even = settled(new Planner(roster, member -> true).balance(roster.replicas()));
      assertEven(
          even,
          even.partitions().stream().flatMap(List::stream).map(Roster.Assignment::member).toList());
      assertThat(new Planner(even, member -> true).balance(even.replicas())).isSameAs(even);
      assertEven(even, leadersOnceSpread(even, random));
    }
  }

  private static Set<String> ids(Roster roster) {
    return IntStream.range(0, roster.partitions().size())
        .boxed()
        .flatMap(
            partition ->
                roster.partitions().get(partition).stream()
                    .map(replica -> replica.raftId(partition)))
        .collect(Collectors.toSet());
  }

  private static List<String> leadersOnceSpread(Roster roster, Random random) {
    LeaderSpread spread = new LeaderSpread(roster);
    List<String> leaders =
        roster.partitions().stream()
            .map(replicas -> replicas.get(random.nextInt(replicas.size())).member())
            .collect(Collectors.toList());
    for (int round = 0; round <= leaders.size(); round++) {
      for (int partition = 0; partition < leaders.size(); partition++) {
        String leader =
            spread
                .successor(
                    partition,
                    leaders.get(partition),
                    member -> Collections.frequency(leaders, member))
                .orElse(leaders.get(partition));
        assertThat(roster.assignment(partition, leader)).isPresent();
        leaders.set(partition, leader);
      }
    }
    return leaders;
  }

  @Test
  void aRemovalThatWouldLeaveNoLiveMajorityIsRefused() {
    Roster roster = Roster.first("c", List.of(member(0), member(1), member(2)), 1, 2);
    Planner planner = new Planner(roster, member -> !member.equals(member(1)));

    assertThatThrownBy(() -> planner.remove(member(0)))
        .hasMessageContainingAll("without a majority", "host1:7400");
  }

  @Test
  void aFounderWhoseGroupHasMovedOnWaitsForALeader() {
    Roster first = Roster.first("c", List.of(member(0), member(1), member(2), member(3)), 1, 3);
    Roster.Assignment founder = first.wanted(0).get(0);
    Roster moved = settled(new Planner(first, member -> true).remove(member(1)));

    assertThat(first.firstGroup(0, founder)).hasSize(3);
    assertThat(moved.firstGroup(0, founder)).isEmpty();
    assertThat(moved.firstGroup(0, moved.assignment(0, "id3").orElseThrow())).isEmpty();
  }

  @Test
  void noZoneKeepsAMajorityWhereAnyPlacementAvoidsThat() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      List<Roster.Member> members =
          IntStream.range(0, 6 + random.nextInt(3)).mapToObj(PlannerTest::member).toList();
      Map<String, String> zones = new HashMap<>();
      members.forEach(member -> zones.put(member.id(), "zone" + random.nextInt(4)));
      int replicas = 3 + 2 * random.nextInt(2);
      Roster blind = Roster.first("c", members, 1 + random.nextInt(12), replicas);

      assertSpread(Planner.overZones(blind, zones), zones);
      Roster balanced = settled(new Planner(blind, member -> true, zones).balance(replicas));
      assertSpread(balanced, zones);
      assertThat(new Planner(balanced, member -> true, zones).balance(replicas))
          .isEqualTo(balanced);
      assertSpread(
          settled(new Planner(balanced, member -> true, zones).remove(members.get(0))), zones);
    }
  }

  private static void assertSpread(Roster roster, Map<String, String> zones) {
    int most = roster.replicas() / 2;
    List<String> all = roster.members().stream().map(member -> zones.get(member.id())).toList();
    int places =
        all.stream()
            .distinct()
            .mapToInt(zone -> Math.min(most, Collections.frequency(all, zone)))
            .sum();
    for (List<Roster.Assignment> replicas : roster.partitions()) {
      List<String> held = replicas.stream().map(replica -> zones.get(replica.member())).toList();
      assertThat(held).hasSize(roster.replicas());
      if (places >= roster.replicas()) {
        assertThat(held).allMatch(zone -> Collections.frequency(held, zone) <= most);
      }
    }
  }
}
