package io.lsd.bench.paper;

import java.util.ArrayList;
import java.util.List;

/**
 * One row of the table: the throughput of one point over that of another.
 *
 * @param paper what the paper found
 */
record Comparison(Point point, Point baseline, String paper) {
  private static final String NOT_IN_PAPER = "-";

  static final List<Comparison> ALL = all();

  private static List<Comparison> all() {
    List<Comparison> rows = new ArrayList<>();
    rows.addAll(atPeak(Experiment.TPCC_ONE_SERVER_HIGH, "6.5x", "2.5x"));
    rows.addAll(atPeak(Experiment.TPCC_BY_WAREHOUSE_HIGH, "5x", "1.5x"));
    rows.addAll(atPeak(Experiment.TPCC_BY_HASH_HIGH, "2.8x", "1.8x"));
    rows.addAll(atPeak(Experiment.TPCC_ONE_SERVER_LOW, "about 1x", "below 1x"));
    rows.addAll(atPeak(Experiment.TPCC_BY_WAREHOUSE_LOW, "about 1x", "below 1x"));
    rows.addAll(atPeak(Experiment.TPCC_BY_HASH_LOW, "0.67-0.8x, 1x at high load", "below 1x"));
    rows.addAll(lazyOverClassic(Experiment.HOTKEY, 100, "30x", "5x"));
    rows.addAll(lazyOverClassic(Experiment.HOTKEY, 0, "1.3x", "1.3x"));
    rows.addAll(lazyOverClassic(Experiment.ASSERT_HOT, 10_000, "17x", "2x"));
    rows.add(of(Experiment.ASSERT_HOT, 10_000, Series.OCC_LSD_PLUS, Series.OCC, "30x"));
    rows.addAll(lazyOverClassic(Experiment.ASSERT_PRIVATE, 10_000, "0.8-0.9x", "0.8-0.9x"));
    rows.add(of(Experiment.ASSERT_PRIVATE, 10_000, Series.OCC_LSD_PLUS, Series.OCC, "1.3x"));

    Experiment hot = Experiment.TPCC_ONE_SERVER_HIGH;
    int clients = hot.peakClients();
    rows.add(of(hot, clients, Series.OCC_LSD_TUNED, Series.OCC_TUNED, NOT_IN_PAPER));
    rows.add(of(hot, clients, Series.OCC_LSD_TUNED, Series.TWO_PL_TUNED, NOT_IN_PAPER));
    rows.add(
        new Comparison(
            new Point(hot, Series.OCC_LSD_TUNED, clients),
            new Point(Experiment.TPCC_ONE_SERVER_LOW, Series.OCC_LSD_TUNED, clients),
            NOT_IN_PAPER));
    return List.copyOf(rows);
  }

  private static List<Comparison> atPeak(Experiment experiment, String occ, String twoPl) {
    return lazyOverClassic(experiment, experiment.peakClients(), occ, twoPl);
  }

  private static List<Comparison> lazyOverClassic(
      Experiment experiment, int x, String occ, String twoPl) {
    return List.of(
        of(experiment, x, Series.OCC_LSD, Series.OCC, occ),
        of(experiment, x, Series.TWO_PL_LSD, Series.TWO_PL, twoPl));
  }

  private static Comparison of(
      Experiment experiment, int x, Series series, Series baseline, String paper) {
    return new Comparison(
        new Point(experiment, series, x), new Point(experiment, baseline, x), paper);
  }

  /** The paper's text gives no figure for 2PL under low contention, and these cost the most. */
  boolean isHeadline() {
    return !(point.experiment().hasLargeDataset() && baseline.series() == Series.TWO_PL);
  }

  String name() {
    boolean same = point.experiment() == baseline.experiment();
    return point.series() + " / " + (same ? baseline.series() : "the same with 32 warehouses");
  }
}
