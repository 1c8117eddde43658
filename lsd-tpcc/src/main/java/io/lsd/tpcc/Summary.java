package io.lsd.tpcc;

import static java.util.Objects.requireNonNull;

import io.lsd.bench.Figures;
import io.lsd.bench.Report;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** A run's report with what TPC-C adds to it: New-Orders a minute, and the committed mix. */
public record Summary(Report report) {
  /** Those that roll back count too, as in the specification. */
  public long newOrdersPerMinute() {
    Figures orders = requireNonNull(report.measurement().types().get(Kind.NEW_ORDER.label()));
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
    return report
        .with("new_orders_per_minute", newOrdersPerMinute())
        .with("mix_percent", mixPercent())
        .json();
  }

  public String text() {
    StringJoiner mix = new StringJoiner(", ", "Committed mix: ", ".\n");
    mixPercent().forEach((type, percent) -> mix.add(type + " " + percent + "%"));
    return report.text()
        + String.format(Locale.ROOT, "New-Orders per minute: %,d.\n", newOrdersPerMinute())
        + mix;
  }
}
