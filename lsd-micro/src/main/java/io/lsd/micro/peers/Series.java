package io.lsd.micro.peers;

import io.lsd.bench.Figures;
import io.lsd.bench.Table;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The rounds of one form at one load. Each figure is the median over the rounds.
 *
 * @param clients transactions under way at once
 */
record Series(Form form, int clients, List<Figures> rounds) {
  double rate() {
    return median(Figures::commitsPerSecond);
  }

  double median(ToDoubleFunction<Figures> figure) {
    double[] sorted = rounds.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  @Override
  public String toString() {
    String unit = clients == 1 ? " client" : " clients";
    return form + ", " + Table.number(clients, 0) + (form.blocks() ? unit : " in flight");
  }
}
