package io.lsd.experiments.costs;

import io.lsd.api.Database;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.LongStream;

/**
 * Runs the jobs on temporary servers, and prints a table for each kind.
 *
 * @param only the text that a job's description must contain
 * @param rounds how often each size of a growing job is run, for the median
 * @param log gets each row as soon as it is measured
 */
public record Costs(String only, int rounds, PrintWriter out, PrintWriter log) {
  private static final int FACTOR = 10;
  private static final double MOST_GROWTH = 15;
  private static final double MOST_WAIT_MILLIS = 2_000;
  private static final ClientOptions PATIENT =
      ClientOptions.defaults().withDeadline(Duration.ofMinutes(2));

  public Costs {
    if (!selects(GrowingJobs.values(), job -> job.description, only)
        && !selects(LargestTransactions.values(), job -> job.description, only)) {
      throw new IllegalArgumentException("no job has '" + only + "' in its description");
    }
  }

  private static <T> boolean selects(T[] jobs, Function<T, String> description, String only) {
    return Arrays.stream(jobs).map(description).anyMatch(text -> text.contains(only));
  }

  /** Runs each job at two sizes, and returns whether none grew too fast. */
  public boolean growth(ServerSpec spec) {
    if (!selects(GrowingJobs.values(), job -> job.description, only)) {
      return true;
    }
    TextTable table = new TextTable(1, title(spec), "n", "ms at n", "ms at 10 n", "growth", "");
    boolean met = true;
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database db = Lsd.connect(servers.addresses(), PATIENT)) {
      for (GrowingJobs job : GrowingJobs.values()) {
        if (job.description.contains(only) && job.appliesTo(spec.engine())) {
          // Once unmeasured, so that both sizes run compiled code.
          job.nanos(db, new FreshKeys(), FACTOR * job.size);
          double small = medianMillis(job, db, job.size);
          double large = medianMillis(job, db, FACTOR * job.size);
          boolean within = large <= MOST_GROWTH * small;
          add(
              table,
              job.description,
              TextTable.count(job.size),
              TextTable.number(small, 1),
              TextTable.number(large, 1),
              TextTable.ratio(large, small),
              within ? "" : "over 15x");
          met &= within;
        }
      }
    } finally {
      print(table);
    }
    return met;
  }

  private double medianMillis(GrowingJobs job, Database db, int n) {
    long[] nanos =
        LongStream.range(0, rounds)
            .map(round -> job.nanos(db, new FreshKeys(), n))
            .sorted()
            .toArray();
    return nanos[rounds / 2] / 1e6;
  }

  /** Commits each of the largest transactions, and returns whether none held others up too long. */
  public boolean largest(ServerSpec spec) {
    if (!selects(LargestTransactions.values(), job -> job.description, only)) {
      return true;
    }
    TextTable table = new TextTable(1, title(spec), "ms", "another's longest wait", "");
    boolean met = true;
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database db = Lsd.connect(servers.addresses(), PATIENT);
        Database other = Lsd.connect(servers.addresses(), PATIENT)) {
      for (LargestTransactions job : LargestTransactions.values()) {
        if (job.description.contains(only)) {
          FreshKeys keys = new FreshKeys();
          job.load(db, keys);
          long start = System.nanoTime();
          double wait = Bystander.longestWait(other, () -> job.commit(db, keys)) / 1e6;
          boolean within = wait < MOST_WAIT_MILLIS;
          add(
              table,
              job.description,
              TextTable.number((System.nanoTime() - start) / 1e6, 0),
              TextTable.number(wait, 0),
              within ? "" : "over 2 s");
          met &= within;
        }
      }
    } finally {
      print(table);
    }
    return met;
  }

  private static String title(ServerSpec spec) {
    return spec.engine()
        + " on "
        + spec.partitions()
        + (spec.partitions() == 1 ? " partition" : " partitions");
  }

  private void add(TextTable table, String... cells) {
    table.row(cells);
    log.println(String.join("  ", cells).strip());
    log.flush();
  }

  private void print(TextTable table) {
    out.println(table);
    out.flush();
  }
}
