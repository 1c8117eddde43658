package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CostsCommandTest {
  @Test
  void printsATableOfEachKind() {
    Outcome outcome =
        Outcome.ofLsd(
            "bench",
            "costs",
            "--engine",
            "2pl",
            "--partitions",
            "1",
            "--rounds",
            "1",
            "--only",
            "one key");

    assertThat(outcome.out())
        .as(outcome.err())
        .contains("2pl on 1 partition", "ms at 10 n", "another's longest wait")
        .containsPattern("n commits queue for one key +400 ")
        .containsPattern("500,000 conditions on one key +\\d");
  }

  @Test
  void refusesTextThatSelectsNoJob() {
    Outcome outcome = Outcome.ofLsd("bench", "costs", "--only", "nonsense");

    assertThat(outcome.exitCode()).isNotZero();
    assertThat(outcome.err()).contains("no job has 'nonsense'").hasLineCount(1);
  }
}
