package io.lsd.bench;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.AtomicHistogram;
import org.HdrHistogram.Histogram;

/** The counters of one transaction type, shared by all clients. */
final class Tally implements Task.Attempts {
  private static final long LONGEST_MICROS = TimeUnit.HOURS.toMicros(1);

  /** With no new load, a transaction that needs longer than this to win is starving. */
  private static final long RETRY_GRACE_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final long startNanos;
  private final long endNanos;
  private final Histogram latencyMicros = new AtomicHistogram(LONGEST_MICROS, 3);
  private final LongAdder aborts = new LongAdder();
  private final LongAdder rollbacks = new LongAdder();
  private final LongAdder commitsOutsideWindow = new LongAdder();
  private final LongAdder gaveUp = new LongAdder();

  Tally(long startNanos, long endNanos) {
    this.startNanos = startNanos;
    this.endNanos = endNanos;
  }

  /** Counted when it happens, so that a transaction that never wins still shows. */
  @Override
  public void aborted() {
    if (isInWindow(System.nanoTime())) {
      aborts.increment();
    }
  }

  @Override
  public boolean mayRetry() {
    return System.nanoTime() - endNanos < RETRY_GRACE_NANOS;
  }

  void ended(Task.Ending ending, int count, long beganNanos, long nowNanos) {
    if (ending == Task.Ending.GAVE_UP) {
      gaveUp.add(count);
    } else if (ending == Task.Ending.ROLLED_BACK) {
      rollbacks.add(isInWindow(nowNanos) ? count : 0);
    } else if (isInWindow(nowNanos)) {
      long micros = (nowNanos - beganNanos + 500) / 1000;
      latencyMicros.recordValueWithCount(Math.min(micros, LONGEST_MICROS), count);
    } else {
      commitsOutsideWindow.add(count);
    }
  }

  long commitsInRun() {
    return latencyMicros.getTotalCount() + commitsOutsideWindow.sum();
  }

  /** The sum of some tallies, once their clients have stopped. */
  static Figures figures(List<Tally> tallies, double seconds) {
    Histogram micros = new Histogram(LONGEST_MICROS, 3);
    tallies.forEach(tally -> micros.add(tally.latencyMicros));
    return new Figures(
        seconds,
        micros.getTotalCount(),
        tallies.stream().mapToLong(tally -> tally.aborts.sum()).sum(),
        tallies.stream().mapToLong(tally -> tally.rollbacks.sum()).sum(),
        tallies.stream().mapToLong(Tally::commitsInRun).sum(),
        tallies.stream().mapToLong(tally -> tally.gaveUp.sum()).sum(),
        micros.getMean() / 1000,
        micros.getValueAtPercentile(50) / 1000.0,
        micros.getValueAtPercentile(99) / 1000.0);
  }

  private boolean isInWindow(long nanos) {
    return nanos - startNanos >= 0 && nanos - endNanos < 0;
  }
}
