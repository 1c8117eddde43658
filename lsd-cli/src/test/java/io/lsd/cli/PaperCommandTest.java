package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaperCommandTest {
  @TempDir Path folder;

  @Test
  @Tag("long")
  void measuresOnRealServersAndThenHasNothingLeftToDo() throws IOException {
    String[] args =
        ("bench paper --table --only one-server-high --scale 1 --runs 1 --warmup 0 --seconds 0.2 --out "
                + folder)
            .split(" ", 15);

    Outcome first = Outcome.ofLsd(args);

    assertThat(first.exitCode()).as(first.err()).isZero();
    assertThat(first.out()).contains("1 warehouse", "OCC-LSD / OCC", "6.5x", "index.html");
    assertThat(folder.resolve("index.html")).content().contains("1% of their full size");
    assertThat(folder.resolve("data/in-use")).doesNotExist();
    List<String> csv = Files.readAllLines(folder.resolve("results.csv"));
    assertThat(csv).hasSize(1 + 7);
    assertThat(Files.readAllLines(folder.resolve("turns.csv"))).hasSize(1 + 4);

    Outcome resumed = Outcome.ofLsd(args);

    assertThat(resumed).isEqualTo(new Outcome(0, first.out(), ""));
    assertThat(Files.readAllLines(folder.resolve("results.csv"))).isEqualTo(csv);
  }

  @Test
  void unknownExperimentIsWrongUsage() {
    Outcome outcome = Outcome.ofLsd("bench", "paper", "--only", "tpch", "--out", folder.toString());
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("'tpch'", "tpcc-by-hash-low");
    assertThat(folder).isEmptyDirectory();
  }
}
