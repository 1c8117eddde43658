package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonCommandsTest {
  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sale --shape numbered --databases 2 | PostgreSQL \\d+ | numbered, 2 databases +PostgreSQL batched",
        "tpcc --scale 1 --postgres-clients 1,2 | PostgreSQL \\d+ | tuned, 2 clients +PostgreSQL, [12] clients",
        "ycsb --workloads e,a --rows 100 | Redis \\d+ | YCSB E +Redis, shared connections"
      })
  void printsTheRivalsVersionAndARatio(String experiment, String version, String row) {
    String line = "bench " + experiment + " --clients 2 --rounds 1 --warmup 0 --seconds 0.2";
    Outcome outcome = Outcome.ofLsd(line.split(" "));

    assumeFalse(outcome.err().contains("is not installed"), outcome.err());
    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).containsPattern(version).containsPattern(row + " +\\d+\\.\\d+x");
  }

  @Test
  void turnsSetsEachCommandsRateAgainstTheFirst() {
    String rate = "echo '{\"commits_per_second\":%s,\"types\":{\"commits_per_second\":1}}'";
    Outcome outcome = Outcome.ofLsd("bench", "turns", rate.formatted(100), rate.formatted(150.0));

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).containsPattern("200 +1.00x").containsPattern("300 +1.50x");
  }

  @ParameterizedTest
  @CsvSource({"true, give it --json", "exit 3, exit code 3"})
  void turnsNamesACommandThatGivesNoRate(String command, String error) {
    Outcome outcome = Outcome.ofLsd("bench", "turns", command, "true");

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).contains("'" + command + "'", error);
    assertThat(outcome.out()).isEmpty();
  }
}
