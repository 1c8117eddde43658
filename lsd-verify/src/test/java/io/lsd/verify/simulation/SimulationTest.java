package io.lsd.verify.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SimulationTest {
  @Test
  void seedsBreakNoGuaranteeAndReachEveryPath() {
    Coverage coverage = new Coverage();
    for (int seed = 1; seed <= 500; seed++) {
      Simulation.run(seed, coverage, null);
    }
    assertThat(Coverage.Path.values()).filteredOn(path -> coverage.of(path) == 0).isEmpty();
  }

  @Test
  void aPrepareThatComesLongAfterTheFaultsOnlyDelaysTheCalmTransactions() {
    assertThatCode(() -> Simulation.run(17_427, new Coverage(), null)).doesNotThrowAnyException();
  }

  @Test
  void oneSeedGivesOneRunAndAnotherSeedAnother() {
    List<Long> digests = digests();
    assertThat(digests).doesNotHaveDuplicates().isEqualTo(digests());
  }

  @Test
  void failureNamesTheCommandThatReplaysIt() {
    Consumer<String> failing =
        line -> {
          throw new IllegalStateException("out of paper");
        };
    assertThatThrownBy(() -> Simulation.run(12, new Coverage(), failing))
        .isInstanceOf(Violation.class)
        .hasMessageContaining("out of paper")
        .hasMessageEndingWith("lsd simulate --seed 12 --trace");
  }

  private static List<Long> digests() {
    return IntStream.range(0, 30)
        .mapToObj(seed -> Simulation.run(seed, new Coverage(), null))
        .toList();
  }
}
