package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DemoCommandTest {
  @Test
  void bothSalesSellOutWithTheBooksInOrder() {
    Outcome outcome = Outcome.ofLsd("demo", "--clients", "4", "--seconds", "0.2");

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).containsPattern("kettles left +0 +0\n").contains("Books checked");
  }

  @Tag("long")
  @Test
  void replicatedSalesOutliveTheirLeaders() {
    Outcome outcome =
        Outcome.ofLsd("demo", "--replicas", "3", "--clients", "4", "--seconds", "0.2");
    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.out())
        .containsPattern("errors that buyers saw +0 +0\n")
        .contains("pause without a leader", "Books checked");
  }
}
