package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReplaceCommandTest {
  @Test
  void replacesAWipedMemberUnderLoad() {
    Outcome outcome =
        Outcome.ofLsd("bench replace --keys 1000 --clients 2 --warmup 0 --baseline 0.5".split(" "));
    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.out()).contains("healthy after", "1,000", "callers saw: 0.", "Verified");
  }
}
