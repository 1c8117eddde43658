package io.lsd.experiments.peers;

import static java.util.Objects.requireNonNull;

import io.lsd.bench.Figures;
import io.lsd.bench.TextTable;
import io.lsd.experiments.Ratio;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** LSD's figures over its peers': throughput from their turns, and latency from runs alone. */
final class PeerRatios {
  private PeerRatios() {}

  /**
   * Empty if there are no pairings.
   *
   * @param measure has one of ours meet all its rivals, and returns the ratios in their order
   */
  static String table(
      List<Pairing> pairings, BiFunction<Rounds, List<Rounds>, List<Ratio>> measure) {
    TextTable table =
        new TextTable(2, "LSD", "against", "commits/s", "p99", "rounds", "ours", "theirs");
    Map<List<Rounds>, Ratio> ratios = new HashMap<>();
    for (Rounds ours : pairings.stream().map(Pairing::ours).distinct().toList()) {
      List<Rounds> rivals =
          pairings.stream()
              .filter(pairing -> pairing.ours().equals(ours))
              .flatMap(pairing -> pairing.rivals().stream())
              .distinct()
              .toList();
      List<Ratio> found = measure.apply(ours, rivals);
      rivals.forEach(rival -> ratios.put(List.of(ours, rival), found.get(rivals.indexOf(rival))));
    }
    for (Pairing pairing : pairings) {
      Rounds ours = pairing.ours();
      Rounds best =
          Collections.min(
              pairing.rivals(),
              Comparator.comparingDouble(
                  rival -> requireNonNull(ratios.get(List.of(ours, rival))).value()));
      Ratio ratio = requireNonNull(ratios.get(List.of(ours, best)));
      String latency =
          ours.hasRun()
              ? TextTable.ratio(ours.median(Figures::p99Millis), best.median(Figures::p99Millis))
              : "-";
      table.row(
          ours.toString(),
          best.toString(),
          ratio.text(),
          latency,
          ratio.range(),
          ratio.ourRate(),
          ratio.theirRate());
    }
    return pairings.isEmpty() ? "" : table.toString();
  }
}
