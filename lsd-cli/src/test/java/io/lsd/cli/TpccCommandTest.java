package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TpccCommandTest {
  @Test
  void loadsRunsAndChecksACluster(@TempDir Path directory) throws IOException {
    try (LocalCluster cluster = LocalCluster.start(directory, "occ-lsd", 2)) {
      Function<String, Outcome> tpcc =
          words -> lsd("tpcc " + words + " --connect " + cluster.addresses());
      assertFails(tpcc.apply("run"), "run 'lsd tpcc load' first");
      assertFails(tpcc.apply("check"), "run 'lsd tpcc load' first");

      assertThat(tpcc.apply("load --warehouses 2 --scale 1").out()).contains("Loaded 2 warehouses");
      assertFails(tpcc.apply("load"), "--replace");
      assertFails(tpcc.apply("run --warehouses 3"), "holds 2 warehouses");
      assertFails(tpcc.apply("check --partition-by hash"), "partitioned by warehouse");

      Outcome run = tpcc.apply("run --clients 4 --warmup 0 --seconds 0.5 --json");
      assertThat(run.exitCode()).as(run.err()).isZero();
      JsonNode json = new ObjectMapper().readTree(run.out());
      assertThat(json.get("verified").asBoolean()).isTrue();
      assertThat(json.get("warehouses").asInt()).isEqualTo(2);
      assertThat(json.has("new_orders_per_minute")).isTrue();
      assertThat(json.get("mix_percent")).hasSameSizeAs(json.get("types")).hasSize(5);
      assertThat(tpcc.apply("check").out()).startsWith("Consistent");

      Key ytd = Group.pinned(1).key("tpcc", "w-ytd", 2);
      try (Database database = Lsd.connect(cluster.addresses())) {
        database.execute(tx -> tx.write(ytd, 0));
      }
      Outcome check = tpcc.apply("check");
      assertThat(check.exitCode()).isEqualTo(1);
      assertThat(check.out()).contains("condition 1: " + ytd, "INCONSISTENT");
    }
  }

  @Test
  void runStartsAndLoadsItsOwnServers() {
    Outcome run = lsd("tpcc run --engine 2pl --scale 1 --clients 2 --warmup 0 --seconds 0.2");
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).contains("engine 2pl", "Verified", "New-Orders per minute", "mix");
  }

  @Test
  void sizesOutOfRangeAreWrongUsage() {
    assertThat(lsd("tpcc run --warehouses 0").exitCode()).isEqualTo(2);
    assertThat(lsd("tpcc run --scale 101").exitCode()).isEqualTo(2);
  }

  private static Outcome lsd(String line) {
    return Outcome.ofLsd(line.split(" ", -1));
  }

  private static void assertFails(Outcome outcome, String message) {
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).contains(message).hasLineCount(1);
  }
}
