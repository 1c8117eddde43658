package io.lsd.tools.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lsd.api.Group;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.lock.WoundWait;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class ClusterStatusTest {
  private static final ClusterMap CLUSTER = new ClusterMap(Engine.TWO_PL, List.of("a:1", "b:2"));
  private static final EncodedKey HOT = (EncodedKey) Group.pinned(0).key("stock");

  private final ClusterStatus status =
      new ClusterStatus(
          CLUSTER,
          List.of(
              Reading.of(0, sample(1000, 100), sample(3000, 5100)),
              Reading.of(
                  1,
                  sample(1000, 0),
                  new Reply.Refused(Refusal.Reason.UNREACHABLE, "b:2 is silent\u001b[2J"))));

  @Test
  void partitionWhoseDiskHangsIsUnhealthyAndSaysWhy() {
    PartitionStatus hanging =
        new PartitionStatus(
            Map.of(PartitionStatus.SYNC_WAIT_MILLIS, 7000L),
            List.of(),
            List.of(),
            List.of(),
            List.of());
    ClusterStatus status =
        new ClusterStatus(
            new ClusterMap(Engine.OCC_LSD, List.of("a:1")),
            List.of(Reading.of(0, hanging, hanging)));

    assertThat(status.isHealthy()).isFalse();
    assertThat(status.trouble())
        .contains("a:1 cannot commit: its disk has not finished a sync for 7 s");
    assertThat(status.text()).contains("stalled");
    assertThat(status.json()).contains("\"healthy\":false", "\"error\":\"cannot commit");
  }

  @Test
  void textHasATableAndASectionForEachKindOfTrouble() {
    assertThat(status.text())
        .isEqualTo(
            """
            Engine: 2pl

            PARTITION  ADDRESS  HEALTH  KEYS     DISK     COMMITS/S  ABORTS/S  SYNC     IN DOUBT
            0          a:1      up      ~12,345  1.5 MiB  2,500      250       0.40 ms  1
            1          b:2      down

            Down:
              b:2 is silent?[2J

            In doubt:
              partition 0: 1-ff-3 has waited 4,200 ms for the decision of partition 1

            Waiting:
              partition 0: a-2.0 waits for b-1.0, to lock stock as W

            Keys with the most waits and conflicts of late:
                     42  %s on partition 0

            This engine resolves every read at once: restart with --engine 2pl-lsd.
            Make these keys lazy: use read in place of get or resolve, write an expression of
            the future, and check it with require or isTrue.
            """
                .formatted(HOT));
    assertThat(status.trouble()).isEqualTo("partition 1 at b:2 is down");
  }

  @Test
  void convoysAreCountedAndOnlyKeysThatAreObservedAreToBeMadeLazy() {
    LongFunction<String> text =
        observed -> {
          PartitionStatus now =
              new PartitionStatus(
                  Map.of(
                      PartitionStatus.CONVOYS, 40L,
                      PartitionStatus.RIDERS, 1200L,
                      PartitionStatus.TURNED_AWAY, 3L,
                      PartitionStatus.OBSERVED_HOT_KEYS, observed),
                  List.of(),
                  List.of(),
                  List.of(new PartitionStatus.Conflicts(HOT, 42)),
                  List.of());
          return new ClusterStatus(
                  new ClusterMap(Engine.OCC_LSD, List.of("a:1")), List.of(Reading.of(0, now, now)))
              .text();
        };

    assertThat(text.apply(0))
        .contains("partition 0: 40 with 1,200 riders; 3 turned away", "lazy already")
        .doesNotContain("Make these keys lazy");
    assertThat(text.apply(1)).contains("Make these keys lazy");
  }

  @Test
  void expiriesAndWaitersHaveATableAndAKeyWhoseActionFailsIsNamed() {
    PartitionStatus now =
        new PartitionStatus(
            Map.of(
                PartitionStatus.UPTIME_MILLIS, 2000L,
                PartitionStatus.EXPIRIES, 1200L,
                PartitionStatus.EXPIRED, 50L,
                PartitionStatus.EXPIRY_LAG_MILLIS, 30L,
                PartitionStatus.FAILED_EXPIRIES, 1L,
                PartitionStatus.WAITERS, 4L),
            List.of(),
            List.of(),
            List.of(),
            List.of(new PartitionStatus.FailedExpiry(HOT, "it divides by zero")));
    ClusterStatus expiring = new ClusterStatus(CLUSTER, List.of(new Reading.Up(0, Map.of(), now)));

    assertThat(expiring.text())
        .endsWith(
            """
            PARTITION  EXPIRIES  EXPIRED  EXPIRED/S  LATE BY  FAILING  WAITERS
            0          ~1,200    50       25         30 ms    1        4

            Keys that are due and stay, because their action fails:
              partition 0: %s: it divides by zero
            """
                .formatted(HOT));
    assertThat(expiring.json())
        .contains(
            "\"expired_per_second\":25.0", "stock\\\")\",\"reason\":\"it divides by zero\"}]");
  }

  @Test
  void jsonKeepsItsFieldNames() throws IOException {
    ObjectMapper json = new ObjectMapper();
    String expected =
        """
        {"healthy": false, "engine": "2pl", "partitions": [
          {"partition": 0, "address": "a:1", "up": true,
           "commits_per_second": 2500.0, "aborts_per_second": 250.0, "sync_ms": 0.4,
           "expired_per_second": 0.0, "failed_expiries": [],
           "figures": {"uptime_millis": 3000, "commits_total": 5100, "conflicts_total": 510,
                       "syncs_total": 5100, "sync_micros_total": 2040000, "estimated_keys": 12345,
                       "disk_bytes": 1572864, "in_doubt": 1},
           "in_doubt": [{"id": "1-ff-3", "home": 1, "age_ms": 4200}],
           "waits": [{"waiter": "a-2.0", "mode": "W", "subject": "stock", "blocker": "b-1.0"}],
           "conflicts": [{"key": %s, "count": 42}]},
          {"partition": 1, "address": "b:2", "up": false, "error": "b:2 is silent\\u001b[2J"}]}
        """
            .formatted(json.writeValueAsString(HOT.toString()));
    assertThat(json.readTree(status.json())).isEqualTo(json.readTree(expected));
  }

  @Test
  void restartBetweenTheSamplesGivesRatesSinceTheRestart() {
    Reading.Up reading = (Reading.Up) Reading.of(0, sample(9000, 5000), sample(500, 10));
    assertThat(reading.commitsPerSecond()).isEqualTo(20);
  }

  private static PartitionStatus sample(long uptimeMillis, long commits) {
    return new PartitionStatus(
        Map.of(
            PartitionStatus.UPTIME_MILLIS,
            uptimeMillis,
            PartitionStatus.COMMITS,
            commits,
            PartitionStatus.CONFLICTS,
            commits / 10,
            PartitionStatus.SYNCS,
            commits,
            PartitionStatus.SYNC_MICROS,
            commits * 400,
            PartitionStatus.ESTIMATED_KEYS,
            12_345L,
            PartitionStatus.DISK_BYTES,
            3L << 19,
            PartitionStatus.IN_DOUBT,
            1L),
        List.of(new PartitionStatus.InDoubt(new CommitId(1, 255, 3), 4200)),
        List.of(
            new WoundWait.Wait(
                new TransactionId(0, 10, 2, 0), "W", "stock", new TransactionId(0, 11, 1, 0))),
        List.of(new PartitionStatus.Conflicts(HOT, 42)),
        List.of());
  }
}
