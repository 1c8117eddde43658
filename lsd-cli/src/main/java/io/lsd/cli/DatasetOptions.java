package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.tpcc.Dataset;
import io.lsd.tpcc.Placement;
import io.lsd.tpcc.Tpcc;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The size and placement of TPC-C data: to load, or to expect of what is loaded. */
final class DatasetOptions {
  @Option(
      names = "--warehouses",
      paramLabel = "N",
      converter = Warehouses.class,
      description = "How many warehouses. Default: what is loaded, or 1.")
  @Nullable Integer warehouses;

  @Option(
      names = "--partition-by",
      paramLabel = "warehouse|hash",
      description = "Where rows live. Default: what is loaded, or warehouse.")
  @Nullable Placement placement;

  @Option(
      names = "--scale",
      paramLabel = "PERCENT",
      converter = Scale.class,
      description = "Share of the items, customers and orders. Default: what is loaded, or 100.")
  @Nullable Integer scalePercent;

  Dataset toLoad() {
    return over(new Dataset(1, Placement.WAREHOUSE, Dataset.FULL_SCALE));
  }

  /** The loaded data, which must agree with the options that were given. */
  Tpcc open(Database database) {
    Tpcc tpcc = Tpcc.open(database);
    tpcc.expect(over(tpcc.dataset()));
    return tpcc;
  }

  private Dataset over(Dataset defaults) {
    return new Dataset(
        Objects.requireNonNullElse(warehouses, defaults.warehouses()),
        Objects.requireNonNullElse(placement, defaults.placement()),
        Objects.requireNonNullElse(scalePercent, defaults.scalePercent()));
  }

  static final class Warehouses extends Ranges.Whole {
    Warehouses() {
      super(1, Dataset.MOST_WAREHOUSES);
    }
  }

  static final class Scale extends Ranges.Whole {
    Scale() {
      super(1, Dataset.FULL_SCALE);
    }
  }
}
