package io.lsd.experiments.paper;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PeakRatiosTest {
  private static final PaperExperiment TPCC = PaperExperiment.TPCC_ONE_SERVER_HIGH;

  @Test
  void setsEachEnginesBestClientCountAgainstTheOthers(@TempDir Path folder) throws IOException {
    ResultsFile results = new ResultsFile(folder.resolve("results.csv"), result -> true);
    add(results, EngineVariant.OCC, 70, 100);
    add(results, EngineVariant.OCC_LSD, 70, 900);
    assertThat(new PeakRatios(results).text()).isEmpty();
    add(results, EngineVariant.OCC, 2, 300);
    add(results, EngineVariant.OCC_LSD, 2, 400);

    assertThat(new PeakRatios(results).rows())
        .containsExactly(List.of(TPCC.title(), "OCC-LSD / OCC", "3.00x", "900", "70", "300", "2"));
  }

  @Test
  void furtherClientCountsGoToEveryEngineAndARoundTripToItsOwnFolder() {
    Duration second = Duration.ofSeconds(1);
    Duration roundTrip = Duration.ofNanos(500_000);
    EvaluationPlan plan =
        new EvaluationPlan(
            Set.of(TPCC), false, true, List.of(2), 1, second, second, null, roundTrip);

    assertThat(plan.points(TPCC))
        .hasSize(2 * 7)
        .contains(new Point(TPCC, EngineVariant.TWO_PL_TUNED, 2));
    assertThat(plan.resultsFolder(Path.of("out"))).isEqualTo(Path.of("out", "rtt-0.5"));
  }

  private static void add(ResultsFile results, EngineVariant engine, int clients, double rate)
      throws IOException {
    results.add(
        new RunResult(new Point(TPCC, engine, clients), 1, 100, 1000, rate, 0, 1, 1, 0, ""));
  }
}
