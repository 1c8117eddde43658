package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DemoCommandTest {
  @Test
  void bothSalesSellOutWithTheBooksInOrder() {
    Outcome outcome = Outcome.ofLsd("demo", "--clients", "4", "--seconds", "0.2");

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).containsPattern("kettles left +0 +0\n").contains("Books checked");
  }
}
