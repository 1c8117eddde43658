package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/** Times the delete of a large range against that of small ones, and follows what comes after. */
public record RangeDeletes(ServerSpec spec, int keys) {
  private static final int SMALL_KEYS = 1_000;
  private static final int WARM_UP_DELETES = 5_000;
  private static final int SWEPT_BYTES = 4 << 20;
  private static final int SAMPLES = 11;

  /** A server that has just been busy answers sooner than one that has been idle. */
  private static final Duration PAUSE = Duration.ofMillis(100);

  private static final Duration LONGEST_SWEEP = Duration.ofMinutes(2);

  /** The logs are reused, so only these files can shrink. */
  private static final String TABLE_SUFFIX = ".sst";

  public void run(PrintWriter out, PrintWriter log) {
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database database = Lsd.connect(servers.addresses())) {
      for (int i = 0; i < WARM_UP_DELETES; i++) {
        delete(database, FillerKeys.range(-2, -1));
        scan(database, FillerKeys.range(-2, -1), 0);
      }
      int first = SAMPLES * SMALL_KEYS;
      new FillerKeys(servers).growTo(first + keys, log);
      KeyRange large = FillerKeys.range(first, first + keys);
      double full = medianMillis(unused -> scan(database, large, 1));
      double small =
          medianMillis(
              i ->
                  delete(database, FillerKeys.range((long) i * SMALL_KEYS, (i + 1L) * SMALL_KEYS)));
      long before = tableBytes(servers);
      double once = millis(() -> delete(database, large));
      long startNanos = System.nanoTime();
      double empty = medianMillis(unused -> scan(database, large, 0));
      while (tableBytes(servers) > Math.max(SWEPT_BYTES, before / 10)
          && System.nanoTime() - startNanos < LONGEST_SWEEP.toNanos()) {
        LockSupport.parkNanos(PAUSE.toNanos());
      }
      TextTable table = new TextTable(1, "", "");
      table.row(
          "Deleting " + TextTable.count(SMALL_KEYS) + " keys, ms", TextTable.number(small, 2));
      table.row("Deleting " + TextTable.count(keys) + " keys, ms", TextTable.number(once, 2));
      table.row("The second against the first", TextTable.ratio(once, small));
      table.row("A scan for the range's first key before, ms", TextTable.number(full, 2));
      table.row("The same just after the delete, ms", TextTable.number(empty, 2));
      table.row("Table files before, MiB", TextTable.number(before / 1048576.0, 1));
      table.row(
          "Table files "
              + ScenarioRunner.seconds(Duration.ofNanos(System.nanoTime() - startNanos))
              + " later, MiB",
          TextTable.number(tableBytes(servers) / 1048576.0, 1));
      out.println(table.toString().stripLeading());
    }
  }

  private static long tableBytes(ServerProcesses servers) {
    return ResourceUse.bytes(servers.directory(0).toFile(), name -> name.endsWith(TABLE_SUFFIX));
  }

  private static void delete(Database database, KeyRange range) {
    database.execute(tx -> tx.deleteRange(range));
  }

  private static void scan(Database database, KeyRange range, int expected) {
    int found = database.run(tx -> tx.scan(range, 1)).size();
    if (found != expected) {
      throw new IllegalStateException("a scan of " + range + " found " + found + " keys");
    }
  }

  private static double medianMillis(IntConsumer action) {
    double[] millis = new double[SAMPLES];
    Arrays.setAll(millis, sample -> millis(() -> action.accept(sample)));
    Arrays.sort(millis);
    return millis[SAMPLES / 2];
  }

  private static double millis(Runnable action) {
    LockSupport.parkNanos(PAUSE.toNanos());
    long startNanos = System.nanoTime();
    action.run();
    return (double) (System.nanoTime() - startNanos) / 1e6;
  }
}
