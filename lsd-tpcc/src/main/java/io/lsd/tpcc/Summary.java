package io.lsd.tpcc;

import static java.util.Objects.requireNonNull;

import io.lsd.bench.Figures;
import io.lsd.bench.Report;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.StringJoiner;

/**
 * A run's report with what TPC-C adds to it: New-Orders a minute, and the committed mix.
 *
 * @param serverCpuMicros of all servers for each committed transaction, if it was measured
 */
public record Summary(Report report, OptionalLong serverCpuMicros) {
  /** Those that roll back count too, as in the specification. */
  public long newOrdersPerMinute() {
    Figures orders =
        requireNonNull(report.measurement().types().get(TransactionType.NEW_ORDER.label()));
    return Math.round((orders.commits() + orders.rollbacks()) * 60 / orders.seconds());
  }

  /** Each type's share of the commits. */
  public Map<String, Double> mixPercent() {
    long all = Math.max(1, report.measurement().total().commits());
    Map<String, Double> mix = new LinkedHashMap<>();
    report
        .measurement()
        .types()
        .forEach(
            (type, figures) -> mix.put(type, Math.round(1000.0 * figures.commits() / all) / 10.0));
    return mix;
  }

  public String json() {
    Report all =
        report
            .with("new_orders_per_minute", newOrdersPerMinute())
            .with("mix_percent", mixPercent());
    if (serverCpuMicros.isPresent()) {
      all = all.with("server_cpu_micros_per_commit", serverCpuMicros.getAsLong());
    }
    return all.json();
  }

  public String text() {
    StringJoiner mix = new StringJoiner(", ", "Committed mix: ", ".\n");
    mixPercent().forEach((type, percent) -> mix.add(type + " " + percent + "%"));
    String cpu =
        serverCpuMicros.isEmpty()
            ? ""
            : String.format(
                Locale.ROOT,
                "Server CPU per committed transaction: %,d microseconds.\n",
                serverCpuMicros.getAsLong());
    return report.text()
        + String.format(Locale.ROOT, "New-Orders per minute: %,d.\n", newOrdersPerMinute())
        + mix
        + cpu;
  }
}
