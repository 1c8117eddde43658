package io.lsd.micro;

import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.RunListener;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.client.transaction.Client;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** Runs a workload for a number of transactions, however slow the machine is. */
public final class FixedRun {
  public static final int CLIENTS = 4;
  public static final int EACH = 12;

  private FixedRun() {}

  public static Figures of(Microbenchmark benchmark, boolean asynchronous) {
    return of(benchmark, EACH, asynchronous);
  }

  public static Figures of(Microbenchmark benchmark, int each, boolean asynchronous) {
    TaskSource limited =
        new TaskSource() {
          @Override
          public List<String> types() {
            return benchmark.types();
          }

          @Override
          public Client client(int index, SplittableRandom random) {
            Client client = benchmark.client(index, random);
            return new Client() {
              private int made;

              @Override
              public Task next() {
                return made++ < each ? client.next() : null;
              }

              @Override
              public void close() {
                client.close();
              }
            };
          }
        };
    benchmark.load(CLIENTS);
    Load load = new Load(CLIENTS, asynchronous, Duration.ZERO, Duration.ofSeconds(100), 1);
    return Driver.run(limited, load, RunListener.NONE).total();
  }
}
