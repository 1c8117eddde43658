package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Transaction;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Measures the servers' CPU time for transactions that write a key and delete a range, against the
 * same without the range.
 *
 * @param count how many transactions; each pattern also runs with ten times as many
 * @param inFlight how many are under way at once
 * @param reads whether each also reads a key, and every tenth scans
 */
public record RangePatterns(ServerSpec spec, int count, int inFlight, boolean reads) {
  private static final int MORE = 10;
  private static final int SCAN_EVERY = 10;
  private static final int SCANNED_KEYS = 5;
  private static final int WARM_UP_ROUNDS = 2;

  public void run(PrintWriter out, PrintWriter log) {
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database database = Lsd.connect(servers.addresses())) {
      Rows rows = new Rows(servers, database);
      log.println("warming up");
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        for (RangePattern pattern : RangePattern.values()) {
          rows.cpuMillis(null, count);
          rows.cpuMillis(pattern, count);
        }
      }
      TextTable table =
          new TextTable(
              1, "ranges", "plain, ms", "with ranges, ms", "ratio", "ten times as many", "growth");
      for (RangePattern pattern : RangePattern.values()) {
        log.println("measuring " + pattern.label());
        double before = rows.cpuMillis(null, count);
        double few = rows.cpuMillis(pattern, count);
        double plain = (before + rows.cpuMillis(null, count)) / 2;
        double many = rows.cpuMillis(pattern, MORE * count);
        table.row(
            pattern.label(),
            TextTable.number(plain, 0),
            TextTable.number(few, 0),
            TextTable.ratio(few, plain),
            TextTable.number(many, 0),
            TextTable.ratio(many, few));
      }
      out.printf(
          "Server CPU time for %s transactions, %s in flight%s%n%n%s%n",
          TextTable.count(count),
          TextTable.count(inFlight),
          reads ? ", with reads and scans" : "",
          table);
    }
  }

  /** Runs rows of transactions, each row on keys of its own. */
  private final class Rows {
    private final ServerProcesses servers;
    private final Database database;
    private long nextKey;

    Rows(ServerProcesses servers, Database database) {
      this.servers = servers;
      this.database = database;
    }

    /** With no pattern, nothing is deleted. */
    double cpuMillis(@Nullable RangePattern pattern, int length) {
      long first = nextKey;
      nextKey += RangePattern.width(length);
      long startNanos = servers.cpuTime().toNanos();
      runAll(
          length,
          i -> {
            if (reads && i % SCAN_EVERY == 0) {
              // Apart, since a scan would make the writes conflict.
              database.run(tx -> tx.scan(FillerKeys.range(first, first + length), SCANNED_KEYS));
            }
            return database.runAsync(tx -> change(tx, pattern, first, i, length));
          });
      return (double) (servers.cpuTime().toNanos() - startNanos) / 1e6;
    }

    private boolean change(
        Transaction tx, @Nullable RangePattern pattern, long first, int i, int length) {
      if (reads) {
        long other = first + new SplittableRandom(-i).nextInt(length);
        tx.write(FillerKeys.key(first + i), tx.read(FillerKeys.key(other)).exists());
      } else {
        tx.write(FillerKeys.key(first + i), i);
      }
      if (pattern != null) {
        tx.deleteRange(pattern.range(first, i, length));
      }
      return true;
    }

    private void runAll(int length, IntFunction<CompletableFuture<?>> start) {
      Deque<CompletableFuture<?>> running = new ArrayDeque<>();
      for (int i = 0; i < length; i++) {
        if (running.size() == inFlight) {
          running.remove().join();
        }
        running.add(start.apply(i));
      }
      running.forEach(CompletableFuture::join);
    }
  }
}
