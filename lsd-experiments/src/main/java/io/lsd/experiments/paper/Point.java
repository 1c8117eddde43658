package io.lsd.experiments.paper;

import io.lsd.api.Database;
import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.Measurement;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Report;
import io.lsd.bench.RunListener;
import io.lsd.bench.Transactor;
import io.lsd.micro.Branching;
import io.lsd.micro.CounterBenchmark;
import io.lsd.micro.CounterChange;
import io.lsd.micro.KeySpace;
import io.lsd.tpcc.Tpcc;

/** One thing to measure: see {@link PaperExperiment#xs} for the meaning of {@code x}. */
record Point(PaperExperiment experiment, EngineVariant series, int x) {
  /** The paper does not say how many clients its microbenchmarks had. */
  static final int MICRO_CLIENTS = 64;

  int clients() {
    return experiment.isTpcc() ? x : MICRO_CLIENTS;
  }

  /** The experiment and the value of its variable, in words. */
  String setting() {
    String variable =
        experiment.isTpcc()
            ? x + " clients"
            : experiment == PaperExperiment.HOTKEY ? x + "% hot" : "n = " + x;
    return experiment.title() + ", " + variable;
  }

  /** Runs it once on a database of its engine, which for TPC-C is loaded. */
  Report measure(Database database, Load load) {
    if (experiment.isTpcc()) {
      return Tpcc.open(database).run(series.style(), load, RunListener.NONE);
    }
    Microbenchmark counters = workload(database);
    counters.load(load.clients());
    Measurement measurement = Driver.run(counters, load, RunListener.NONE);
    Transactor transactor = new Transactor(database, series.style());
    return Report.of(counters.types().get(0), transactor, measurement, counters.verify());
  }

  Microbenchmark workload(Database database) {
    if (experiment.isTpcc()) {
      return Tpcc.open(database).workload(series.style());
    }
    CounterChange step =
        experiment == PaperExperiment.HOTKEY
            ? new CounterChange.Increment()
            : new CounterChange.CountDown(
                x, Branching.of(series.style(), series == EngineVariant.OCC_LSD_PLUS));
    int hotPercent =
        experiment == PaperExperiment.HOTKEY
            ? x
            : experiment == PaperExperiment.ASSERT_HOT ? 100 : 0;
    Transactor transactor = new Transactor(database, series.style());
    return new CounterBenchmark(transactor, KeySpace.fresh(), step, hotPercent, false);
  }
}
