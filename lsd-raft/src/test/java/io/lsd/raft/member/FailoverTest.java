package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.UnavailableException;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailoverTest {
  @TempDir Path directory;

  private static HttpResponse<String> get(Member member, String path) throws Exception {
    URI address = URI.create("http://" + member.metricsAddress().orElseThrow() + path);
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(address).build(), HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void losingAnyMemberOrAllOfThemLosesAndDoublesNothing() {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 3);
        Transfers transfers = new Transfers(members.connect())) {
      assertThat(IntStream.range(0, 3).map(members::leader)).doesNotHaveDuplicates();
      for (int member = 0; member < 3; member++) {
        members.halt(member);
        transfers.awaitProgress();
        members.start(member);
        members.awaitHealthy();
      }
      members.close();
      IntStream.range(0, 3).forEach(members::start);
      transfers.awaitProgress();
      Members.eventually(
          () -> assertThat(IntStream.range(0, 3).map(members::leader)).doesNotHaveDuplicates());
    }
  }

  @Test
  void theLargestTransactionTravelsInPiecesAndOutlivesItsLeader() {
    byte[] value = new byte[Limits.VALUE_BYTES - 100];
    new Random(1).nextBytes(value);
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = members.connect()) {
      db.execute(tx -> IntStream.range(0, 16).forEach(i -> tx.write(Key.of("large", i), value)));
      members.halt(members.leader(0));

      long whole =
          db.run(
              tx ->
                  tx.stream(KeyRange.all())
                      .filter(entry -> Arrays.equals(entry.value().asBytes(), value))
                      .count());
      assertThat(whole).isEqualTo(16);
    }
  }

  @Test
  void aMemberThatIsStoppedHandsItsLeadershipOverFirst() {
    try (Members members = Members.three(directory, Engine.TWO_PL, 1);
        Transfers transfers = new Transfers(members.connect());
        LogLines log = new LogLines()) {
      members.stop(members.leader(0));
      transfers.awaitProgress();
      assertThat(log.lines())
          .anyMatch(line -> line.contains("this member is stopping"))
          .anyMatch(line -> line.contains("its last leader handed it over"));
    }
  }

  @Test
  void withoutAMajorityNothingIsFinalAndTheErrorNamesWhoIsMissing() throws Exception {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db =
            Lsd.connect(
                members.addresses(),
                ClientOptions.defaults().withDeadline(Duration.ofSeconds(3)))) {
      db.execute(tx -> tx.write(Key.of("a"), 1));
      int leader = members.leader(0);
      assertThat(get(members.member(leader), "/health").statusCode()).isEqualTo(200);
      assertThat(get(members.member(leader), "/metrics").body())
          .contains(
              "lsd_leader{partition=\"0\"} 1",
              "lsd_replicas_up{partition=\"0\"} 3",
              "lsd_commits_total");
      List<Integer> others = members.running().stream().filter(member -> member != leader).toList();
      others.forEach(members::halt);

      assertThatThrownBy(() -> db.run(tx -> tx.get(Key.of("a"))))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContainingAll(
              "partition 0", members.address(others.get(0)), members.address(others.get(1)))
          .hasMessageNotContaining(members.address(leader));
      Members.eventually(
          () ->
              assertThat(get(members.member(leader), "/health").body())
                  .contains("partition 0 has no leader"));
      assertThat(get(members.member(leader), "/metrics").body())
          .contains("lsd_has_leader{partition=\"0\"} 0", "lsd_members_up 1")
          .doesNotContain("lsd_commits_total");
    }
  }

  @Test
  void aMemberThatMissedMoreThanTheLogKeepsCatchesUpByCheckpoint() {
    try (Ballast ballast = new Ballast();
        LogLines log = new LogLines();
        Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Transfers transfers = new Transfers(members.connect())) {
      int absent = (members.leader(0) + 1) % 3;
      members.halt(absent);
      Ballast.write(members);
      members.start(absent);
      members.awaitHealthy();
      assertThat(log.lines()).anyMatch(line -> line.startsWith("Fetching partition 0"));

      // It is the only one left with the data.
      members.halt(absent);
      members.start(absent);
      members.awaitHealthy();
      members.balance(1);
      members.running().stream().filter(member -> member != absent).forEach(members::remove);
      assertThat(members.leader(0)).isEqualTo(absent);
      transfers.awaitProgress();
      Ballast.assertWhole(members);
    }
  }
}
