package io.lsd.experiments.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.api.Database;
import io.lsd.bench.Microbenchmark;
import io.lsd.experiments.peers.Redis;
import io.lsd.micro.FixedRun;
import io.lsd.server.EmbeddedLsd;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YcsbTest {
  private static final int ROWS = 100;

  @Test
  void lsdRunsEveryWorkload(@TempDir Path folder) {
    try (Database database = EmbeddedLsd.open(folder)) {
      runsEveryWorkloadAndNoticesWrongRows(index -> new LsdRows(database));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void redisRunsEveryWorkload(boolean shares) {
    assumeTrue(Redis.isInstalled(), "Redis is not installed");
    try (Redis server = Redis.alone();
        var shared = server.share()) {
      runsEveryWorkloadAndNoticesWrongRows(
          index -> shares ? RedisRows.sharing(shared) : RedisRows.pooled(server));
    }
  }

  private static void runsEveryWorkloadAndNoticesWrongRows(IntFunction<Rows> connect) {
    YcsbTable table = new YcsbTable(connect);
    table.load(ROWS);
    for (Mix mix : Mix.values()) {
      Microbenchmark workload = table.workload(mix);
      assertThat(FixedRun.of(workload, false).commits()).isPositive();
      assertThat(workload.verify()).as("%s", mix).isEmpty();
    }

    try (Rows rows = connect.apply(0)) {
      List<String> keys =
          rows.scan("user", 10 * ROWS).stream()
              .map(row -> new String(row.get("field0"), UTF_8).replaceFirst(":.*", ""))
              .toList();
      assertThat(keys).isSorted().hasSize((int) rows.count()).hasSizeGreaterThanOrEqualTo(ROWS);
      keys.forEach(key -> rows.update(key, Map.of("field3", "wrong".getBytes(UTF_8))));
      assertThat(rows.read(keys.get(0)))
          .hasSize(10)
          .containsEntry("field3", "wrong".getBytes(UTF_8));
    }
    Microbenchmark reads = table.workload(Mix.C);
    FixedRun.of(reads, false);
    assertThat(reads.verify()).singleElement().asString().startsWith("48 reads");
  }
}
