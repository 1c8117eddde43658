package io.lsd.experiments.ycsb;

import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.RunListener;
import io.lsd.bench.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import site.ycsb.DB;
import site.ycsb.WorkloadException;
import site.ycsb.measurements.Measurements;
import site.ycsb.measurements.exporter.MeasurementsExporter;
import site.ycsb.workloads.CoreWorkload;

/** YCSB's table in one store, through all the runs on it, which follow each other. */
final class YcsbTable {
  private static final int LOADING_THREADS = 64;
  private static final Duration LONGEST_LOAD = Duration.ofHours(1);

  static {
    Measurements.setProperties(new Properties());
  }

  private final IntFunction<Rows> connect;
  private final LongAdder inserted = new LongAdder();

  /** The function connects the client of that number. */
  YcsbTable(IntFunction<Rows> connect) {
    this.connect = connect;
  }

  /** Fills an empty table. */
  void load(long rows) {
    Run run = new Run(Mix.C.properties(rows), rows, (core, db) -> core.doInsert(db, null));
    Driver.run(
        run, Load.threads(LOADING_THREADS, Duration.ZERO, LONGEST_LOAD, 1), RunListener.NONE);
  }

  Microbenchmark workload(Mix mix) {
    return new Run(
        mix.properties(inserted.sum()), Long.MAX_VALUE, (core, db) -> core.doTransaction(db, null));
  }

  private final class Run implements Microbenchmark {
    private final CoreWorkload core = new CoreWorkload();
    private final BiConsumer<CoreWorkload, DB> operation;
    private final long operations;
    private final AtomicLong begun = new AtomicLong();
    private final long rowsBefore = inserted.sum();
    private final long wrongBefore = wrongReads();

    Run(Properties settings, long operations, BiConsumer<CoreWorkload, DB> operation) {
      this.operations = operations;
      this.operation = operation;
      try {
        core.init(settings);
      } catch (WorkloadException failure) {
        throw new IllegalStateException("YCSB refuses " + settings, failure);
      }
    }

    @Override
    public List<String> types() {
      return List.of("operation");
    }

    @Override
    public void load(int clients) {}

    @Override
    public Client client(int index, SplittableRandom random) {
      Rows rows = connect.apply(index);
      DB binding = new Binding(rows, inserted);
      Task task =
          attempts -> {
            operation.accept(core, binding);
            return Task.Ending.COMMITTED;
          };
      return new Client() {
        @Override
        public @Nullable Task next() {
          return begun.getAndIncrement() < operations ? task : null;
        }

        @Override
        public void close() {
          rows.close();
        }
      };
    }

    @Override
    public List<String> verify() {
      List<String> problems = new ArrayList<>();
      long wrong = wrongReads() - wrongBefore;
      if (wrong > 0) {
        problems.add(wrong + " reads, of this store or of one in turns with it, had wrong values");
      }
      if (inserted.sum() > rowsBefore) {
        try (Rows rows = connect.apply(0)) {
          long stored = rows.count();
          if (stored != inserted.sum()) {
            problems.add("it has %s rows, but %s were inserted".formatted(stored, inserted));
          }
        }
      }
      return problems;
    }
  }

  /** YCSB counts them for the whole process, and tells only an exporter. */
  private static long wrongReads() {
    LongAdder wrong = new LongAdder();
    MeasurementsExporter counter =
        new MeasurementsExporter() {
          @Override
          public void write(String metric, String measurement, long count) {
            if (measurement.startsWith("Return=") && !measurement.equals("Return=OK")) {
              wrong.add(count);
            }
          }

          @Override
          public void write(String metric, String measurement, int count) {
            write(metric, measurement, (long) count);
          }

          @Override
          public void write(String metric, String measurement, double latency) {}

          @Override
          public void close() {}
        };
    try {
      Measurements.getMeasurements().exportMeasurements(counter);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return wrong.sum();
  }
}
