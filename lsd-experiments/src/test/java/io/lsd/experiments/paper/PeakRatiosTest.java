package io.lsd.experiments.paper;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.experiments.Ratio;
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
    Duration second = Duration.ofSeconds(1);
    EvaluationPlan plan =
        new EvaluationPlan(
            Set.of(TPCC), false, true, null, 1, second, second, null, Duration.ZERO, false);
    Path file = folder.resolve("turns.csv");
    TurnsFile turns = new TurnsFile(file, plan, experiment -> 100);
    add(results, EngineVariant.OCC, 70, 100);
    add(results, EngineVariant.OCC_LSD, 70, 900);
    assertThat(new PeakRatios(results, turns).pairs()).isEmpty();
    add(results, EngineVariant.OCC, 2, 300);
    add(results, EngineVariant.OCC_LSD, 2, 400);

    Pair peaks =
        new Pair(new Point(TPCC, EngineVariant.OCC_LSD, 70), new Point(TPCC, EngineVariant.OCC, 2));
    assertThat(new PeakRatios(results, turns).pairs()).containsExactly(peaks);
    assertThat(new PeakRatios(results, turns).text()).isEmpty();
    turns.add(peaks, new Ratio(List.of(800.0), List.of(200.0)));

    assertThat(new TurnsFile(file, plan, experiment -> 3).of(peaks)).isEmpty();
    assertThat(new PeakRatios(results, new TurnsFile(file, plan, experiment -> 100)).rows())
        .containsExactly(List.of(TPCC.title(), "OCC-LSD / OCC", "4.00x", "800", "70", "200", "2"));
  }

  @Test
  void furtherClientCountsGoToEveryEngineAndARoundTripToItsOwnFolder() {
    Duration second = Duration.ofSeconds(1);
    Duration roundTrip = Duration.ofNanos(500_000);
    EvaluationPlan plan =
        new EvaluationPlan(
            Set.of(TPCC), false, true, List.of(2), 1, second, second, null, roundTrip, false);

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
