package io.lsd.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class CpuMeterTest {
  private static final Load LOAD = Load.threads(1, Duration.ofSeconds(5), Duration.ofSeconds(3), 1);

  private Duration cpuTime = Duration.ZERO;
  private final CpuMeter meter = new CpuMeter(() -> cpuTime, RunListener.NONE);

  private void at(int second, long cpuMillis, long commits) {
    cpuTime = Duration.ofMillis(cpuMillis);
    meter.update(LOAD, Duration.ofSeconds(second), commits);
  }

  @Test
  void countsNeitherTheWarmUpNorWhatFollowsTheWindow() {
    at(1, 900, 10);
    at(5, 4000, 1000);
    assertThat(meter.microsPerCommit()).isEmpty();
    at(6, 4100, 2000);
    at(8, 4600, 4000);
    at(9, 9000, 4001);

    assertThat(meter.microsPerCommit()).hasValue(200);
  }
}
