package io.lsd.bench;

import java.time.Duration;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Follows one run, and divides the CPU time that was used after its warm-up by its commits. */
public final class CpuMeter implements RunListener {
  private record Reading(Duration cpuTime, long commits) {}

  private final Supplier<Duration> cpuTime;
  private final RunListener next;
  private @Nullable Reading first;
  private @Nullable Reading last;

  /** It passes each update on to {@code next}. */
  public CpuMeter(Supplier<Duration> cpuTime, RunListener next) {
    this.cpuTime = cpuTime;
    this.next = next;
  }

  @Override
  public void update(Load load, Duration elapsed, long commits) {
    Duration measured = elapsed.minus(load.warmup());
    if (!measured.isNegative() && measured.compareTo(load.window()) <= 0) {
      last = new Reading(cpuTime.get(), commits);
      first = first == null ? last : first;
    }
    next.update(load, elapsed, commits);
  }

  /** Empty if the run was too short for two readings with a commit between them. */
  public OptionalLong microsPerCommit() {
    if (first == null || last == null || last.commits() == first.commits()) {
      return OptionalLong.empty();
    }
    long nanos = last.cpuTime().minus(first.cpuTime()).toNanos();
    return OptionalLong.of(Math.round(nanos / 1000.0 / (last.commits() - first.commits())));
  }
}
