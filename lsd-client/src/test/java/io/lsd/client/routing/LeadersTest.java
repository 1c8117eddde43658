package io.lsd.client.routing;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LeadersTest {
  private static final IOException DOWN = new IOException("Connection refused");

  private final Map<String, Scripted> asked = new HashMap<>();
  private final List<Integer> moves = new ArrayList<>();
  private List<String> roster = List.of("a", "b", "c");
  private long rosterVersion = 5;

  private final Leaders leaders =
      new Leaders(
          ClusterMap.replicated(Engine.OCC_LSD, 1, "id", roster),
          List.of("seed"),
          UnaryOperator.identity(),
          (unused, address) -> asked.computeIfAbsent(address, Scripted::new),
          moves::add);

  private final class Scripted implements Leaders.Informant {
    private final String address;
    private MemberReport report;
    private Throwable failure;

    Scripted(String address) {
      this.address = address;
    }

    @Override
    public MemberReport report() {
      return report;
    }

    @Override
    public Throwable failure() {
      return failure;
    }

    @Override
    public void wake() {}

    @Override
    public Thread stop() {
      asked.remove(address);
      return Thread.currentThread();
    }
  }

  @BeforeEach
  void start() {
    leaders.review();
  }

  private void says(String member, boolean leads, long term) {
    saysAt(member, member, leads, term);
  }

  private void saysAt(String address, String member, boolean leads, long term) {
    List<MemberReport.Replica> replicas =
        roster.stream()
            .map(holder -> new MemberReport.Replica(holder, true, 0, MemberReport.State.CURRENT))
            .toList();
    Scripted informant = asked.get(address);
    informant.failure = null;
    informant.report =
        new MemberReport(
            "id",
            member,
            "",
            rosterVersion,
            roster,
            List.of(new MemberReport.Group(leads, term, replicas)),
            null,
            List.of());
    leaders.learn(informant.report);
  }

  private void fail(Throwable failure, String... addresses) {
    for (String address : addresses) {
      asked.get(address).report = null;
      asked.get(address).failure = failure;
      leaders.review();
    }
  }

  @Test
  void aDeposedLeaderDoesNotWinBackThePartition() {
    says("a", true, 3);
    says("b", true, 4);
    says("a", true, 3);
    says("b", true, 4);

    assertThat(leaders.leaderOf(0)).isEqualTo("b");
    assertThat(moves).hasSize(2);
  }

  @Test
  void aLowerTermWinsOnceTheHigherIsGivenUpOrItsMemberIsGone() {
    says("a", true, 9);
    says("a", true, 7);
    assertThat(moves).hasSize(2);

    says("a", false, 5);
    says("b", true, 5);
    assertThat(leaders.leaderOf(0)).isEqualTo("b");

    fail(DOWN, "b");
    says("c", true, 2);
    assertThat(leaders.leaderOf(0)).isEqualTo("c");
  }

  @Test
  void aLeaderThatCannotBeAskedStaysWhileNobodyElseLeads() {
    says("a", true, 3);
    fail(DOWN, "a");
    says("b", false, 3);
    says("a", true, 3);

    assertThat(moves).hasSize(1);
  }

  @Test
  void aHigherRosterReplacesTheMembersAndALowerOneOnlyAddsToThem() {
    roster = List.of("a", "d", "e");
    says("a", false, 1);
    assertThat(asked).containsOnlyKeys("a", "d", "e");

    roster = List.of("a", "b", "c");
    rosterVersion = 2;
    says("a", false, 1);
    assertThat(asked).containsOnlyKeys("a", "b", "c", "d", "e");
  }

  @Test
  void withNoMemberLeftTheSeedsLeadToTheNewOnes() {
    fail(DOWN, "a", "b");
    assertThat(asked).doesNotContainKey("seed");
    fail(DOWN, "c");

    roster = List.of("x", "y", "z");
    rosterVersion++;
    saysAt("seed", "x", true, 1);

    assertThat(leaders.leaderOf(0)).isEqualTo("x");
    assertThat(asked).containsOnlyKeys("x", "y", "z");
  }

  @Test
  void anotherClusterCountsOnlyWhileNoMemberAnswers() {
    fail(new ReplacedException("it is new"), "a");
    fail(DOWN, "b");
    assertThat(leaders.mismatch()).isNull();

    fail(new MismatchException("the token is wrong"), "c", "seed");
    assertThat(leaders.mismatch())
        .isInstanceOf(ReplacedException.class)
        .hasMessageContainingAll("at a", "reconnect");

    says("b", false, 1);
    assertThat(leaders.mismatch()).isNull();
  }

  @Test
  void membersThatAreOnlyDownAreWorthWaitingFor() {
    fail(DOWN, "a", "b", "c", "seed");

    assertThat(leaders.mismatch()).isNull();
  }

  @Test
  void aMajorityIsBlamedOnlyWhenItIsMissing() {
    says("a", true, 1);
    fail(DOWN, "b");
    assertThat(leaders.explain(0, "it is full"))
        .contains("it is full", "b (")
        .doesNotContain("majority");

    fail(DOWN, "c");
    assertThat(leaders.explain(0, "it is full")).contains("majority", "b (", "c (");
  }
}
