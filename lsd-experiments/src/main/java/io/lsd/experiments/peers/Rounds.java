package io.lsd.experiments.peers;

import io.lsd.bench.Figures;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Median;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The rounds of one form at one load. Each figure is the median over the rounds.
 *
 * @param clients transactions under way at once
 */
record Rounds(Form form, int clients, List<Figures> rounds) {
  /** Whether it has run alone. */
  boolean hasRun() {
    return !rounds.isEmpty();
  }

  double rate() {
    return median(Figures::commitsPerSecond);
  }

  double median(ToDoubleFunction<Figures> figure) {
    return Median.of(rounds, figure);
  }

  @Override
  public String toString() {
    String unit = clients == 1 ? " client" : " clients";
    return form + ", " + TextTable.number(clients, 0) + (form.blocks() ? unit : " in flight");
  }
}
