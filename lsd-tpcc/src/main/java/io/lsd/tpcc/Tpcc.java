package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.Measurement;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Report;
import io.lsd.bench.RunListener;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.tools.progress.Progress;
import java.util.List;
import java.util.SplittableRandom;
import me.tongfei.progressbar.ProgressBar;

/** A database that a {@link TpccLoader} has filled. */
public final class Tpcc {
  private final Database database;
  private final TpccKeys keys;

  private Tpcc(Database database, Dataset dataset) {
    this.database = database;
    this.keys = new TpccKeys(dataset);
  }

  /**
   * Learns from the database what it holds.
   *
   * @throws IllegalStateException if it is empty or half-loaded
   */
  public static Tpcc open(Database database) {
    LoadMarker marker =
        database
            .run(LoadMarker::read)
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "the database holds no TPC-C data: run 'lsd tpcc load' first"));
    if (!marker.complete()) {
      throw new IllegalStateException(
          "the database is half-loaded ("
              + marker.dataset()
              + "): wait for the load, or if it has stopped run 'lsd tpcc load --replace'");
    }
    return new Tpcc(database, marker.dataset());
  }

  public Dataset dataset() {
    return keys.dataset();
  }

  /** Fails unless this is what the database holds. */
  public void expect(Dataset wanted) {
    if (!wanted.equals(dataset())) {
      throw new IllegalStateException(
          "the database holds %s, not %s: leave the option out, or run 'lsd tpcc load --replace' with it"
              .formatted(dataset(), wanted));
    }
  }

  /** Runs the standard mix, and verifies it. Other processes may do the same meanwhile. */
  public Report run(Style style, Load load, RunListener listener) {
    Microbenchmark workload = workload(style);
    Measurement measurement = Driver.run(workload, load, listener);
    return Report.of("tpcc", new Transactor(database, style), measurement, workload.verify())
        .with("warehouses", dataset().warehouses())
        .with("partition_by", dataset().placement().toString())
        .with("scale_percent", dataset().scalePercent());
  }

  /** One run of the standard mix, on the data that is there. */
  public Microbenchmark workload(Style style) {
    Transactor transactor = new Transactor(database, style);
    Audit audit = new Audit(database, keys);
    DeliveryQueues deliveries = new DeliveryQueues(transactor, keys, audit);
    return new Microbenchmark() {
      @Override
      public List<String> types() {
        return TransactionType.labels();
      }

      @Override
      public void load(int clients) {}

      @Override
      public Client client(int index, SplittableRandom random) {
        return new Terminal(transactor, keys, audit, deliveries, index, random);
      }

      @Override
      public List<String> verify() {
        return audit.finish();
      }
    };
  }

  /** Checks one snapshot, so runs may go on. Each problem names its condition and its row. */
  public List<String> check(Progress progress) {
    try (ProgressBar bar = progress.loggedSteps("Checking", 2L * dataset().warehouses())) {
      return database.snapshot(view -> new ConsistencyCheck(view, keys).problems(bar::step));
    }
  }
}
