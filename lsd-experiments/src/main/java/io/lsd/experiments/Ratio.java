package io.lsd.experiments;

import io.lsd.bench.TextTable;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Two sides' commits a second in each of the rounds in which they took turns. */
public record Ratio(List<Double> ours, List<Double> theirs) {
  /** The median of the rounds' ratios. */
  public double value() {
    return Median.of(ofRounds(), Double::doubleValue);
  }

  /** As {@code 1.25x}. */
  public String text() {
    return text(value());
  }

  /** The lowest and the highest round, as {@code 1.21x-1.27x}. */
  public String range() {
    return text(Collections.min(ofRounds())) + "-" + text(Collections.max(ofRounds()));
  }

  public String ourRate() {
    return TextTable.number(Median.of(ours, Double::doubleValue), 0);
  }

  public String theirRate() {
    return TextTable.number(Median.of(theirs, Double::doubleValue), 0);
  }

  private List<Double> ofRounds() {
    return IntStream.range(0, ours.size()).mapToObj(at -> ours.get(at) / theirs.get(at)).toList();
  }

  private static String text(double ratio) {
    if (!Double.isFinite(ratio)) {
      return "-";
    }
    return ratio > 0 && ratio < 0.1 ? TextTable.number(ratio, 3) + "x" : TextTable.ratio(ratio, 1);
  }
}
