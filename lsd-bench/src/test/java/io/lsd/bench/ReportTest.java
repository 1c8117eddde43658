package io.lsd.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static Report report(String... problems) {
    Figures figures = new Figures(2, 3000, 1000, 0, 4500, 2, 1.5, 1.25, 9);
    Load load = Load.threads(8, Duration.ZERO, Duration.ofSeconds(2), 1);
    Measurement measurement = new Measurement(load, figures, Map.of("buy", figures));
    return new Report(Map.of("engine", "occ"), measurement, List.of(problems));
  }

  @Test
  void textShowsTheFiguresAndWhatGaveUp() {
    assertThat(report().with("hot_percent", 5).with("speculate", false).text())
        .isEqualTo(
            """
            engine occ, hot percent 5

                 commits/s  aborts  mean ms  p50 ms  p99 ms
            buy      1,500   25.0%     1.50    1.25    9.00

            Starved or past their deadline: 2.
            Verified: the stored data agrees with the 4,500 commits of the run.
            """);
  }

  @Test
  void problemsShowInBothForms() throws IOException {
    Report report = report("one is missing");
    JsonNode json = new ObjectMapper().readTree(report.json());

    assertThat(report.text()).contains("FAILED", "one is missing").doesNotContain("Verified");
    assertThat(json.get("verified").toString()).isEqualTo("false");
    assertThat(json.get("commits_per_second").asDouble()).isEqualTo(1500);
    assertThat(json.at("/latency_ms/p99").asDouble()).isEqualTo(9);
  }
}
