package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The experiments that start servers of their own, at their smallest. */
@Tag("long")
class ExperimentCommandTest {
  @Test
  void replacesAWipedMemberUnderLoad() {
    Outcome outcome =
        Outcome.ofLsd("bench replace --keys 1000 --clients 2 --warmup 0 --baseline 0.5".split(" "));
    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.out()).contains("healthy after", "1,000", "callers saw: 0.", "Verified");
  }

  @Test
  void tpccRunsOnThreeReplicasBehindARoundTripAndReportsTheirCpuTime() {
    String line =
        "tpcc run --replicas 3 --rtt 0.5 --scale 1 --clients 2 --warmup 2 --seconds 3 --json";
    Outcome outcome = Outcome.ofLsd(line.split(" "));

    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.out())
        .contains("\"replicas\":3", "\"rtt_ms\":0.5")
        .containsPattern("\"server_cpu_micros_per_commit\":[1-9]");
  }

  @ParameterizedTest
  @CsvSource({
    "expiry --holds 3000 --clients 2 --warmup 0 --baseline 0.5, expiries/s",
    "waiters --elsewhere 50 --turns 1 --clients 2 --warmup 0 --baseline 0.5, on the hot key",
    "ranges --keys 2000, The second against the first"
  })
  void measuresAndChecksWhatIsLeft(String experiment, String heading) {
    Outcome outcome = Outcome.ofLsd(("bench " + experiment).split(" "));

    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.out()).contains(heading);
  }
}
