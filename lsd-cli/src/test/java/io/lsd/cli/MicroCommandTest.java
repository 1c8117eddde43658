package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MicroCommandTest {
  private static Outcome lsd(String line) {
    return Outcome.ofLsd(line.split(" "));
  }

  @Test
  void measuresOnTemporaryServersAndPrintsOneJsonObject() throws IOException {
    Outcome outcome =
        lsd(
            "micro hotkey --cross-partition --partitions 2 --engine 2pl-lsd --server-heap 128m"
                + " --rtt 2.5 --in-flight 4 --warmup 0 --seconds 0.5 --json");

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).hasLineCount(1);
    JsonNode json = new ObjectMapper().readTree(outcome.out());
    assertThat(json.fieldNames()).toIterable().contains("commits_per_second", "abort_percent");
    assertThat(json.get("latency_ms").fieldNames()).toIterable().contains("mean", "p50", "p99");
    assertThat(json.get("engine").asText()).isEqualTo("2pl-lsd");
    assertThat(json.get("partitions").asInt()).isEqualTo(2);
    assertThat(json.get("clients").asInt()).isEqualTo(4);
    assertThat(json.get("rtt_ms").asDouble()).isEqualTo(2.5);
    assertThat(json.get("commits_in_run").asLong()).isPositive();
    assertThat(json.get("verified").asBoolean()).isTrue();
  }

  @Test
  void saleRunsOnOneServerWithItsShapesPartitionsAndSeveralDatabases() {
    Outcome outcome =
        lsd(
            "micro sale --shape two-pairs --databases 2 --clients 2 --warmup 0 --seconds 0.2 --json");

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out())
        .contains("\"partitions\":4", "\"shape\":\"two-pairs\"", "\"verified\":true");
  }

  @Test
  void runsShareAClusterAndStayVerifiedThroughItsRestart() {
    ServerSpec spec = ServerSpec.of("occ-lsd", 1).withJvmFlags("-XX:TieredStopAtLevel=1");
    try (ServerProcesses server = ServerProcesses.start(spec)) {
      String line = "micro checkout --clients 4 --warmup 0 --seconds 1.5 --connect ";
      Executor threads = task -> new Thread(task).start();
      Supplier<CompletableFuture<Outcome>> run =
          () -> CompletableFuture.supplyAsync(() -> lsd(line + server.addresses()), threads);
      List<CompletableFuture<Outcome>> runs = List.of(run.get(), run.get());
      try (Database database = Lsd.connect(server.addresses())) {
        await().atMost(Duration.ofSeconds(60)).until(() -> runsWithOrders(database) == 2);
      }

      server.restart(0);

      for (CompletableFuture<Outcome> finished : runs) {
        Outcome outcome = finished.join();
        assertThat(outcome.out()).as(outcome.err()).contains("Verified");
      }
    }
  }

  @Test
  void threadsAreSetAgainstTheFastest(@TempDir Path directory) {
    try (LocalCluster cluster = LocalCluster.start(directory, "occ-lsd", 1)) {
      Outcome outcome =
          lsd(
              "bench threads --clients 1,4 --rounds 1 --warmup 0 --seconds 0.3 --connect "
                  + cluster.addresses());

      assertThat(outcome.exitCode()).as(outcome.err()).isZero();
      assertThat(outcome.out()).hasLineCount(3).contains("of the peak");
    }
  }

  private static long runsWithOrders(Database database) {
    return database.snapshot(
        view ->
            view.stream(KeyRange.all())
                .filter(e -> e.key().parts().contains("last-order"))
                .count());
  }

  @ParameterizedTest
  @CsvSource({
    "micro hotkey --hot 101,                          from 0 to 100",
    "micro hotkey --clients 0,                        from 1 to 4096",
    "micro hotkey --seconds 0,                        more than 0 seconds",
    "micro hotkey --warmup -1,                        not a number of seconds",
    "micro hotkey --engine mvcc,                      no engine",
    "micro hotkey --style fast,                       --style",
    "micro hotkey --server-heap lots,                 such as 256m",
    "micro hotkey --in-flight 5000,                   from 1 to 4096",
    "micro hotkey --in-flight 8 --clients 8,          exclude each other",
    "micro hotkey --in-flight 8 --style paper,        needs --style tuned",
    "micro hotkey --keys 10 --hot 5,                  exclude each other",
    "micro hotkey --cross-partition,                  needs --partitions 2",
    "micro assert --initial 0,                        from 1 to",
    "micro checkout --connect nowhere --engine occ,   leave them out with --connect",
    "micro checkout --connect nowhere --replicas 3,   leave them out with --connect",
    "micro checkout --connect nowhere --rtt 1,        leave them out with --connect",
    "micro checkout --rtt 0.01,                       from 0.1 to 200",
    "micro checkout --rtt -1,                         from 0.1 to 200",
    "tpcc run --rtt 1ms,                              from 0.1 to 200",
    "bench paper --rtt 201,                           from 0.1 to 200",
    "bench peers --rtt NaN,                           from 0.1 to 200",
    "bench peers --only etcd,                         in no form's name",
    "micro checkout --replicas 0,                     from 1 to 7",
    "micro,                                           subcommand",
    "bench peers --rounds 0,                          from 1 to",
    "bench failover --replicas 2,                     from 3 to 7",
    "bench failover --kills 1 --outage 1,             exclude each other",
    "bench failover --outage 1 --clients 2,           at least 3",
    "demo --replicas 2,                               no majority",
  })
  void wrongUsageIsOneClearLine(String line, String advice) {
    Outcome outcome = lsd(line);

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains(advice);
    assertThat(outcome.out()).isEmpty();
  }
}
