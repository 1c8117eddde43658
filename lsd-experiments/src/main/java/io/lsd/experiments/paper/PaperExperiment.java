package io.lsd.experiments.paper;

import io.lsd.tpcc.Dataset;
import io.lsd.tpcc.Placement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The paper's experiments. Each has one variable, which is a {@link Point}'s {@code x}. */
public enum PaperExperiment {
  TPCC_ONE_SERVER_HIGH("TPC-C, 1 server, 1 warehouse", 1, 1),
  TPCC_BY_WAREHOUSE_HIGH("TPC-C, 3 servers by warehouse, 3 warehouses", 3, 3),
  TPCC_BY_HASH_HIGH("TPC-C, 3 servers by hash, 1 warehouse", 3, 1),
  TPCC_ONE_SERVER_LOW("TPC-C, 1 server, 32 warehouses", 1, 32),
  TPCC_BY_WAREHOUSE_LOW("TPC-C, 3 servers by warehouse, 32 warehouses", 3, 32),
  TPCC_BY_HASH_LOW("TPC-C, 3 servers by hash, 32 warehouses", 3, 32),
  HOTKEY("hotkey", 1, 0),
  ASSERT_PRIVATE("assert, no contention", 1, 0),
  ASSERT_HOT("assert, high contention", 1, 0);

  private final String title;
  private final int partitions;
  private final int warehouses;

  PaperExperiment(String title, int partitions, int warehouses) {
    this.title = title;
    this.partitions = partitions;
    this.warehouses = warehouses;
  }

  /**
   * The experiments whose names contain the text.
   *
   * @throws IllegalArgumentException if there are none
   */
  public static List<PaperExperiment> matching(String text) {
    List<PaperExperiment> found =
        Stream.of(values()).filter(experiment -> experiment.toString().contains(text)).toList();
    if (found.isEmpty() || text.isEmpty()) {
      throw new IllegalArgumentException(
          "'" + text + "' is in no experiment's name; they are " + List.of(values()));
    }
    return found;
  }

  String title() {
    return title;
  }

  int partitions() {
    return partitions;
  }

  boolean isTpcc() {
    return warehouses > 0;
  }

  boolean hasLargeDataset() {
    return warehouses > partitions;
  }

  Dataset dataset(int scalePercent) {
    boolean hashed = this == TPCC_BY_HASH_HIGH || this == TPCC_BY_HASH_LOW;
    return new Dataset(warehouses, hashed ? Placement.HASH : Placement.WAREHOUSE, scalePercent);
  }

  /** TPC-C varies the clients, hotkey the hot share, and assert the counter's initial value. */
  List<Integer> xs(boolean quick) {
    if (isTpcc()) {
      return quick ? List.of(6, peakClients()) : List.of(2, 6, 18, 38, 70, 94);
    }
    if (this == HOTKEY) {
      return quick ? List.of(0, 50, 100) : List.of(0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100);
    }
    return quick ? List.of(1, 100, 10_000) : List.of(1, 10, 100, 1000, 10_000);
  }

  /** The load at which the paper quotes its TPC-C ratios. */
  int peakClients() {
    return this == TPCC_BY_WAREHOUSE_HIGH || this == TPCC_BY_WAREHOUSE_LOW ? 94 : 70;
  }

  /** The lines of its plots. */
  List<EngineVariant> series() {
    List<EngineVariant> all = new ArrayList<>(EngineVariant.ENGINES);
    if (this == ASSERT_PRIVATE || this == ASSERT_HOT) {
      all.add(EngineVariant.OCC_LSD_PLUS);
    }
    return all;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
