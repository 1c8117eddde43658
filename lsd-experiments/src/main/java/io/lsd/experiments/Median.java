package io.lsd.experiments;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** The figure that stands for several runs. */
public final class Median {
  private Median() {}

  /** Of at least one run. */
  public static <T> double of(List<T> runs, ToDoubleFunction<T> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
