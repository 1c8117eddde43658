package io.lsd.experiments.paper;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.experiments.Ratio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
  @TempDir Path folder;

  @Test
  void quickPlanFillsEveryRowAndTwelveChartsInOneFile() throws IOException {
    String html = page(true, false, 3);
    assertThat(html.split("src=\"data:image/png;base64,", -1)).hasSize(12 + 1);
    assertThat(html)
        .contains("<td>OCC-LSD / OCC</td><td>2.00x</td><td>6.5x</td><td>2,000</td><td>1,000</td>")
        .contains("quick form", "3% of their full size")
        .doesNotContain("://", "{charts}", "{peaks}");
    // The bytes of a chart can spell any word.
    assertThat(html.replaceAll("base64,[A-Za-z0-9+/=]+", "")).doesNotContain("http");
    RatioRow.ALL.forEach(
        row -> assertThat(html).contains(row.point().setting() + "</td><td>" + row.name()));
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.filter(file -> file.toString().endsWith(".png"))).hasSize(12);
    }
  }

  @Test
  void tablePlanHasTheHeadlineRowsAndNoCaveat() throws IOException {
    String html = page(false, true, 100);
    assertThat(html).doesNotContain("quick form", "full size", "below 1x");
    RatioRow.ALL.stream()
        .filter(RatioRow::isHeadline)
        .forEach(
            row -> assertThat(html).contains(row.point().setting() + "</td><td>" + row.name()));
  }

  private String page(boolean quick, boolean tableOnly, int scale) throws IOException {
    Duration second = Duration.ofSeconds(1);
    EvaluationPlan plan =
        new EvaluationPlan(
            Set.of(PaperExperiment.values()),
            quick,
            tableOnly,
            null,
            1,
            second,
            second,
            null,
            Duration.ZERO,
            false);
    ResultsFile results = new ResultsFile(folder.resolve("results.csv"), result -> true);
    TurnsFile turns = new TurnsFile(folder.resolve("turns.csv"), plan, experiment -> scale);
    for (PaperExperiment experiment : PaperExperiment.values()) {
      for (Pair pair : plan.pairs(experiment)) {
        turns.add(pair, new Ratio(List.of(2000.0), List.of(1000.0)));
      }
      for (Point point : plan.points(experiment)) {
        double rate = point.series() == EngineVariant.OCC ? 1000 : 2000;
        results.add(new RunResult(point, 1, scale, 1000, rate, 5, point.x() + 1, 9, 0, ""));
      }
    }
    return Files.readString(new HtmlReport(plan, results, turns, List.of()).write(folder));
  }
}
