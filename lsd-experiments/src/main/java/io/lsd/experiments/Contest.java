package io.lsd.experiments;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.TextTable;
import io.lsd.bench.turns.Turns;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures ratios in {@link Turns}, and checks the data afterwards.
 *
 * @param window how long each side works in each round, after a third as long before the first
 */
public record Contest(int rounds, Duration window, long seed, PrintWriter log) {
  /** Our throughput over each rival's. Rivals on servers of their own share our turns. */
  public Map<Entrant, Ratio> against(Entrant ours, List<Entrant> rivals) {
    Map<Entrant, Ratio> ratios = new LinkedHashMap<>();
    List<Entrant> left = new ArrayList<>(rivals);
    while (!left.isEmpty()) {
      List<Entrant> match = new ArrayList<>(List.of(ours, left.remove(0)));
      for (Entrant rival : List.copyOf(left)) {
        if (match.size() < Turns.MOST_SIDES
            && match.stream().allMatch(in -> Collections.disjoint(in.servers(), rival.servers()))) {
          match.add(rival);
          left.remove(rival);
        }
      }
      List<List<Double>> rates = inTurns(match);
      for (int rival = 1; rival < match.size(); rival++) {
        Ratio ratio = new Ratio(rates.get(0), rates.get(rival));
        ratios.put(match.get(rival), ratio);
        log.printf("%s against %s: %s (%s)%n", ours, match.get(rival), ratio.text(), ratio.range());
        log.flush();
      }
    }
    return ratios;
  }

  /** For each entrant, its commits a second in each round. */
  public List<List<Double>> inTurns(List<Entrant> entrants) {
    List<Microbenchmark> workloads = entrants.stream().map(Entrant::load).toList();
    List<Turns.Side> sides = new ArrayList<>();
    for (Entrant entrant : entrants) {
      sides.add(
          new Turns.Side(
              workloads.get(sides.size()),
              entrant.clients(),
              entrant.asynchronous(),
              entrant.servers()));
    }
    List<List<Double>> rates = new Turns(rounds, window.dividedBy(3), window, seed).run(sides);
    for (int side = 0; side < entrants.size(); side++) {
      entrants.get(side).finish(workloads.get(side));
    }
    return rates;
  }

  /** The method, as a sentence. */
  public String describe() {
    return "Ratios are medians of %s rounds of %s s a side, in turns, on %s cores."
        .formatted(
            rounds,
            TextTable.millis(window.dividedBy(1000)),
            Runtime.getRuntime().availableProcessors());
  }
}
