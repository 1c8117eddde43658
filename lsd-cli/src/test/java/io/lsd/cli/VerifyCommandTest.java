package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Storage;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.Snapshot;

class VerifyCommandTest {
  @TempDir Path folder;

  @Test
  void ownServersAreKilledAndNothingIsLostDoubledOrHalfApplied() {
    Outcome outcome =
        Outcome.ofLsd("verify", "--engine=2pl-lsd", "--partitions=2", "--kills=2", "--seconds=0.1");

    assertThat(outcome.out())
        .as(outcome.err())
        .matches("2pl-lsd: no violation in [1-9].* 2 kills.*\\R");
    assertThat(outcome.exitCode()).isZero();
  }

  @Test
  void usersClusterKeepsItsDataAndTheHistoryHasARecordForEachTransaction() throws Exception {
    Path file = folder.resolve("history.jsonl");
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), "occ-lsd", 2);
        Database database = Lsd.connect(cluster.addresses())) {
      database.execute(tx -> tx.write(Key.of("mine"), 7));

      Outcome outcome =
          Outcome.ofLsd(
              "verify", "--connect", cluster.addresses(), "--seconds=1", "--history=" + file);

      assertThat(outcome.exitCode()).as(outcome.toString()).isZero();
      List<Entry> left = database.snapshot(tx -> tx.scan(KeyRange.all(), 10));
      assertThat(left).containsExactly(new Entry(Key.of("mine"), Value.of(7)));
      List<JsonNode> records =
          new ObjectMapper()
              .readerFor(JsonNode.class)
              .<JsonNode>readValues(file.toFile())
              .readAll();
      long committed =
          records.stream().filter(call -> call.get("outcome").asText().equals("committed")).count();
      assertThat(outcome.out()).contains(String.format(Locale.ROOT, " %,d committed", committed));
      assertThat(records.get(0).fieldNames())
          .toIterable()
          .contains("engine", "round", "workload", "id", "snapshot", "start_ns", "end_ns", "steps");
    }
  }

  @Test
  void clusterThatLosesWritesIsReportedWithTheEvidence() {
    try (LocalCluster cluster =
        LocalCluster.start(folder, "occ", 1, VerifyCommandTest::forgetful)) {
      Outcome outcome = Outcome.ofLsd("verify", "--connect", cluster.addresses(), "--seconds=0.5");

      assertThat(outcome.exitCode()).isEqualTo(1);
      assertThat(outcome.out()).startsWith("VIOLATION: occ, round 1, workload ");
    }
  }

  /** Acknowledges batches without the users' keys in them. */
  private static Storage forgetful(Storage disk) {
    return new Storage() {
      @Override
      public void write(Batch batch, Runnable whenSynced) {
        batch.data().clear();
        disk.write(batch, whenSynced);
      }

      @Override
      public View current() {
        return disk.current();
      }

      @Override
      public Snapshot pin() {
        return disk.pin();
      }

      @Override
      public void forEachRecord(BiConsumer<byte[], byte[]> action) {
        disk.forEachRecord(action);
      }
    };
  }

  @Tag("long")
  @Test
  void replicatedClusterOutlivesAFaultAndEndsHealthy() {
    Outcome outcome =
        Outcome.ofLsd(
            "verify",
            "--replicas=3",
            "--engine=occ-lsd",
            "--partitions=2",
            "--kills=1",
            "--seconds=0.1",
            "--seed=1");

    assertThat(outcome.out())
        .as(outcome.err())
        .matches("occ-lsd: no violation in [1-9].* 1 faults: .*\\R");
    assertThat(outcome.exitCode()).isZero();
  }

  @Test
  void twoReplicasAreRefusedBecauseNoFaultWouldLeaveAMajority() {
    Outcome outcome = Outcome.ofLsd("verify", "--replicas=2");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("give --replicas 3 or more");
  }

  @Test
  void killsAreRefusedOnAUsersCluster() {
    Outcome outcome = Outcome.ofLsd("verify", "--connect=127.0.0.1:0", "--kills=1");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("leave them out with --connect");
  }

  @Test
  void historyThatCannotBeWrittenIsReportedBeforeAnyServerStarts() {
    Outcome outcome = Outcome.ofLsd("verify", "--history", folder.resolve("no/such").toString());

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).contains("cannot write the history to").hasLineCount(1);
  }
}
