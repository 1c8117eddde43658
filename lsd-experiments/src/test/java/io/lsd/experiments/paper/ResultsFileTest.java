package io.lsd.experiments.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsFileTest {
  private static final Point POINT =
      new Point(PaperExperiment.HOTKEY, EngineVariant.OCC_LSD_PLUS, 50);

  @TempDir Path folder;

  @Test
  void resumesWithTheRunsThatAreComparable() throws IOException {
    ResultsFile first = open();
    first.add(result(1, 100, 900));
    first.add(result(2, 100, 100));
    first.add(result(3, 100, 200));
    first.add(result(4, 5, 7000));

    ResultsFile resumed = open();

    assertThat(resumed.has(POINT, 3)).isTrue();
    assertThat(resumed.has(POINT, 4)).isFalse();
    assertThat(resumed.of(POINT)).first().isEqualTo(result(2, 100, 100));
    assertThat(resumed.median(POINT, RunResult::commitsPerSecond)).isEqualTo(200);
    resumed.add(result(4, 100, 400));
    assertThat(resumed.median(POINT, RunResult::commitsPerSecond)).isEqualTo(300);
    assertThat(folder.resolve("results.csv")).content().contains("7000.0");
  }

  @Test
  void namesADamagedLine() throws IOException {
    open().add(result(1, 100, 900));
    Files.writeString(folder.resolve("results.csv"), "hotkey,OCC\n", StandardOpenOption.APPEND);
    assertThatThrownBy(this::open).hasMessageContainingAll("line 3", "results.csv", "delete");
  }

  @Test
  void leavesSomeoneElsesFileAlone() throws IOException {
    Files.writeString(folder.resolve("results.csv"), "name,age\n");
    assertThatThrownBy(this::open).hasMessageContaining("another output folder");
  }

  private ResultsFile open() throws IOException {
    return new ResultsFile(folder.resolve("results.csv"), result -> result.scalePercent() == 100);
  }

  private static RunResult result(int run, int scalePercent, double commitsPerSecond) {
    return new RunResult(POINT, run, scalePercent, 1000, commitsPerSecond, 1.5, 2, 3, 0, "");
  }
}
