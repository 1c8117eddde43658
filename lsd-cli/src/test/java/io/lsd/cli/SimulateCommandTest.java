package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SimulateCommandTest {
  @Test
  void seedsGiveTheSameRunsInAnotherJvmWithOtherIdentityHashes() throws Exception {
    Outcome here = Outcome.ofLsd("simulate", "--seed", "9001", "--seeds", "40");
    Outcome there =
        Outcome.ofProcess(
            new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UnlockExperimentalVMOptions",
                "-XX:hashCode=3",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "simulate",
                "--seed=9001",
                "--seeds=40"));

    assertThat(here.exitCode()).isZero();
    assertThat(here.out()).containsPattern("seeds: 40, violations: 0, digest: \\p{XDigit}{16}");
    assertThat(there.out()).isEqualTo(here.out());
  }

  @Test
  void traceShowsMessagesAndTransactionsAndDoesNotChangeTheRun() {
    Outcome traced = Outcome.ofLsd("simulate", "--seed", "7", "--trace");

    assertThat(traced.out())
        .containsPattern("P0(/1)? starts")
        .contains(" -> P0", "faults stop", "(committed)")
        .endsWith(Outcome.ofLsd("simulate", "--seed", "7").out());
  }
}
