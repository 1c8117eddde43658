package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatusCommandTest {
  private static final Key HOT = Group.pinned(1).key("hot");

  @TempDir Path directory;

  @Test
  void showsTheKeyThatCausesConflicts() {
    try (LocalCluster cluster = LocalCluster.start(directory, "occ", 2);
        Database db = Lsd.connect(cluster.addresses())) {
      try (Transaction stale = db.begin()) {
        stale.get(HOT);
        db.execute(tx -> tx.write(HOT, 1));
        stale.write(HOT, 2);
        assertThat(stale.commit()).isFalse();
      }
      String first = cluster.addresses().split(",")[0];

      Outcome outcome = Outcome.ofLsd("status", "--connect", first, "--deadline", "60");

      assertThat(outcome.err()).isEmpty();
      assertThat(outcome.exitCode()).isZero();
      assertThat(outcome.out())
          .containsPattern("\n0 +" + first + " +up ")
          .contains(HOT + " on partition 1", "--engine occ-lsd");
    }
  }

  @Test
  void failsWhenAPartitionIsDownAndStillShowsTheOthers() throws IOException {
    try (LocalCluster cluster = LocalCluster.start(directory, "occ-lsd", 2)) {
      String first = cluster.addresses().split(",")[0];
      cluster.stop(0);

      Outcome outcome = Outcome.ofLsd("status", "--connect", cluster.addresses(), "--json");

      assertThat(outcome.exitCode()).isEqualTo(1);
      assertThat(outcome.err()).hasLineCount(1).contains("partition 0 at " + first + " is down");
      JsonNode status = new ObjectMapper().readTree(outcome.out());
      assertThat(status.at("/healthy").toString()).isEqualTo("false");
      assertThat(status.at("/partitions/0/error").asText()).contains(first);
      assertThat(status.at("/partitions/1/figures/disk_bytes").asLong()).isPositive();

      Outcome alone = Outcome.ofLsd("status", "--connect", first, "--deadline", "0.1");
      assertThat(alone.exitCode()).isEqualTo(1);
      assertThat(alone.err()).hasLineCount(1).contains(first);
    }
  }
}
