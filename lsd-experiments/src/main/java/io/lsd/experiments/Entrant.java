package io.lsd.experiments;

import io.lsd.bench.Background;
import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.RunListener;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/**
 * One side of a comparison: a load on a store.
 *
 * @param workloads gives a new one for each run
 * @param servers the store's processes; none if they are shared, or not ours to freeze
 */
public record Entrant(
    String name,
    Supplier<Microbenchmark> workloads,
    int clients,
    boolean asynchronous,
    List<ProcessHandle> servers) {
  private static final Duration IDLE_SAMPLE = Duration.ofMillis(100);
  private static final Duration LONGEST_SETTLING = Duration.ofSeconds(5);

  /** Runs it with the machine to itself, which is what a latency needs. */
  public Figures alone(Duration leadIn, Duration window, long seed) {
    Microbenchmark workload = load();
    Load load = new Load(clients, asynchronous, leadIn, window, seed);
    Figures figures = Driver.run(workload, load, RunListener.NONE).total();
    finish(workload);
    return figures;
  }

  /** Runs it for the JIT compilers. */
  public void warmUp(Duration length) {
    if (!length.isZero()) {
      alone(Duration.ZERO, length, 0);
    }
  }

  Microbenchmark load() {
    Microbenchmark workload = workloads.get();
    workload.load(clients);
    return workload;
  }

  /** Checks the data, and leaves no background work to another's run. */
  void finish(Microbenchmark workload) {
    List<String> problems = workload.verify();
    if (!problems.isEmpty()) {
      throw new IllegalStateException(
          "the data of " + name + " disagrees with its commits: " + String.join("; ", problems));
    }
    Background.awaitIdle(servers, IDLE_SAMPLE, LONGEST_SETTLING);
  }

  @Override
  public String toString() {
    return name;
  }
}
