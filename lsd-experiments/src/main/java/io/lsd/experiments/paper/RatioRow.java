package io.lsd.experiments.paper;

import java.util.ArrayList;
import java.util.List;

/**
 * One row of the table: the throughput of one point over that of another.
 *
 * @param paper what the paper found
 */
record RatioRow(Point point, Point baseline, String paper) {
  private static final String NOT_IN_PAPER = "-";

  static final List<RatioRow> ALL = all();

  private static List<RatioRow> all() {
    List<RatioRow> rows = new ArrayList<>();
    rows.addAll(atPeak(PaperExperiment.TPCC_ONE_SERVER_HIGH, "6.5x", "2.5x"));
    rows.addAll(atPeak(PaperExperiment.TPCC_BY_WAREHOUSE_HIGH, "5x", "1.5x"));
    rows.addAll(atPeak(PaperExperiment.TPCC_BY_HASH_HIGH, "2.8x", "1.8x"));
    rows.addAll(atPeak(PaperExperiment.TPCC_ONE_SERVER_LOW, "about 1x", "below 1x"));
    rows.addAll(atPeak(PaperExperiment.TPCC_BY_WAREHOUSE_LOW, "about 1x", "below 1x"));
    rows.addAll(atPeak(PaperExperiment.TPCC_BY_HASH_LOW, "0.67-0.8x, 1x at high load", "below 1x"));
    rows.addAll(lazyOverClassic(PaperExperiment.HOTKEY, 100, "30x", "5x"));
    rows.addAll(lazyOverClassic(PaperExperiment.HOTKEY, 0, "1.3x", "1.3x"));
    rows.addAll(lazyOverClassic(PaperExperiment.ASSERT_HOT, 10_000, "17x", "2x"));
    rows.add(
        of(
            PaperExperiment.ASSERT_HOT,
            10_000,
            EngineVariant.OCC_LSD_PLUS,
            EngineVariant.OCC,
            "30x"));
    rows.addAll(lazyOverClassic(PaperExperiment.ASSERT_PRIVATE, 10_000, "0.8-0.9x", "0.8-0.9x"));
    rows.add(
        of(
            PaperExperiment.ASSERT_PRIVATE,
            10_000,
            EngineVariant.OCC_LSD_PLUS,
            EngineVariant.OCC,
            "1.3x"));

    PaperExperiment hot = PaperExperiment.TPCC_ONE_SERVER_HIGH;
    int clients = hot.peakClients();
    rows.add(of(hot, clients, EngineVariant.OCC_LSD_TUNED, EngineVariant.OCC_TUNED, NOT_IN_PAPER));
    rows.add(
        of(hot, clients, EngineVariant.OCC_LSD_TUNED, EngineVariant.TWO_PL_TUNED, NOT_IN_PAPER));
    rows.add(
        new RatioRow(
            new Point(hot, EngineVariant.OCC_LSD_TUNED, clients),
            new Point(PaperExperiment.TPCC_ONE_SERVER_LOW, EngineVariant.OCC_LSD_TUNED, clients),
            NOT_IN_PAPER));
    return List.copyOf(rows);
  }

  private static List<RatioRow> atPeak(PaperExperiment experiment, String occ, String twoPl) {
    return lazyOverClassic(experiment, experiment.peakClients(), occ, twoPl);
  }

  private static List<RatioRow> lazyOverClassic(
      PaperExperiment experiment, int x, String occ, String twoPl) {
    return List.of(
        of(experiment, x, EngineVariant.OCC_LSD, EngineVariant.OCC, occ),
        of(experiment, x, EngineVariant.TWO_PL_LSD, EngineVariant.TWO_PL, twoPl));
  }

  private static RatioRow of(
      PaperExperiment experiment,
      int x,
      EngineVariant series,
      EngineVariant baseline,
      String paper) {
    return new RatioRow(
        new Point(experiment, series, x), new Point(experiment, baseline, x), paper);
  }

  /** The paper's text gives no figure for 2PL under low contention, and these cost the most. */
  boolean isHeadline() {
    return !(point.experiment().hasLargeDataset() && baseline.series() == EngineVariant.TWO_PL);
  }

  /** Whether both sides are of one experiment. */
  boolean isAmongEngines() {
    return point.experiment() == baseline.experiment();
  }

  Pair pair() {
    return new Pair(point, baseline);
  }

  String name() {
    return point.series()
        + " / "
        + (isAmongEngines() ? baseline.series() : "the same with 32 warehouses");
  }
}
