package io.lsd.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/**
 * A verified run, as text or as JSON.
 *
 * @param settings what was run, in order, under the names that the JSON gives them
 * @param problems where the stored data disagrees with the commits that were counted
 */
public record Report(Map<String, Object> settings, Measurement measurement, List<String> problems) {

  /** A report with the settings that every run on a database has. */
  public static Report of(
      String workload, Transactor transactor, Measurement measurement, List<String> problems) {
    Load load = measurement.load();
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put("workload", workload);
    settings.put("engine", transactor.database().engine());
    settings.put("partitions", transactor.database().partitions());
    settings.put("style", transactor.style().toString());
    settings.put("clients", load.clients());
    settings.put("asynchronous", load.asynchronous());
    settings.put("seed", load.seed());
    return new Report(settings, measurement, problems);
  }

  /** This report with one more setting. */
  public Report with(String name, Object value) {
    Map<String, Object> more = new LinkedHashMap<>(settings);
    more.put(name, value);
    return new Report(more, measurement, problems);
  }

  public boolean verified() {
    return problems.isEmpty();
  }

  /** One object on one line. */
  public String json() {
    Map<String, Object> types = new LinkedHashMap<>();
    measurement.types().forEach((name, figures) -> types.put(name, fields(figures)));
    Map<String, Object> object = new LinkedHashMap<>(settings);
    object.put("seconds", rounded(measurement.total().seconds()));
    object.putAll(fields(measurement.total()));
    object.put("types", types);
    object.put("verified", verified());
    object.put("problems", problems);
    return new ObjectMapper().valueToTree(object).toString() + "\n";
  }

  public String text() {
    StringJoiner heading = new StringJoiner(", ", "", "\n\n");
    settings.forEach(
        (name, value) -> {
          if (!value.equals(false)) {
            heading.add(name.replace('_', ' ') + (value.equals(true) ? "" : " " + value));
          }
        });
    TextTable table = new TextTable(1, "", "commits/s", "aborts", "mean ms", "p50 ms", "p99 ms");
    measurement.types().forEach((name, figures) -> row(table, name, figures));
    Figures total = measurement.total();
    if (measurement.types().size() > 1) {
      row(table, "all", total);
    }
    StringBuilder text = new StringBuilder(heading.toString()).append(table).append('\n');
    if (total.rollbacks() > 0) {
      text.append("Rolled back by the workload: " + TextTable.count(total.rollbacks()) + ".\n");
    }
    if (total.gaveUp() > 0) {
      text.append("Starved or past their deadline: " + TextTable.count(total.gaveUp()) + ".\n");
    }
    text.append(
            verified() ? "Verified: the stored data agrees" : "FAILED: the stored data disagrees")
        .append(" with the " + TextTable.count(total.commitsInRun()) + " commits of the run.\n");
    problems.forEach(problem -> text.append("  ").append(problem).append('\n'));
    return text.toString();
  }

  private static void row(TextTable table, String name, Figures figures) {
    table.row(
        name,
        TextTable.number(figures.commitsPerSecond(), 0),
        TextTable.number(figures.abortPercent(), 1) + "%",
        TextTable.number(figures.meanMillis(), 2),
        TextTable.number(figures.p50Millis(), 2),
        TextTable.number(figures.p99Millis(), 2));
  }

  private static Map<String, Object> fields(Figures figures) {
    Map<String, Object> latency = new LinkedHashMap<>();
    latency.put("mean", rounded(figures.meanMillis()));
    latency.put("p50", rounded(figures.p50Millis()));
    latency.put("p99", rounded(figures.p99Millis()));
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("commits_per_second", rounded(figures.commitsPerSecond()));
    fields.put("abort_percent", rounded(figures.abortPercent()));
    fields.put("latency_ms", latency);
    fields.put("commits", figures.commits());
    fields.put("aborts", figures.aborts());
    fields.put("rollbacks", figures.rollbacks());
    fields.put("gave_up", figures.gaveUp());
    fields.put("commits_in_run", figures.commitsInRun());
    return fields;
  }

  private static double rounded(double value) {
    return Math.round(value * 1000) / 1000.0;
  }
}
