package io.lsd.bench;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** The work that servers go on with after a load, such as compaction. */
public final class Background {
  /** Servers that use less of one core than this are idle. */
  private static final double IDLE_SHARE = 0.2;

  private Background() {}

  /**
   * Waits until the processes and their descendants are idle for one sample, or for long enough.
   */
  public static void awaitIdle(List<ProcessHandle> servers, Duration sample, Duration longest) {
    long before = cpuNanos(servers);
    for (long left = longest.dividedBy(sample); left > 0; left--) {
      LockSupport.parkNanos(sample.toNanos());
      long now = cpuNanos(servers);
      if (now - before < IDLE_SHARE * sample.toNanos()) {
        return;
      }
      before = now;
    }
  }

  private static long cpuNanos(List<ProcessHandle> servers) {
    return servers.stream()
        .flatMap(server -> Stream.concat(Stream.of(server), server.descendants()))
        .mapToLong(process -> process.info().totalCpuDuration().orElse(Duration.ZERO).toNanos())
        .sum();
  }
}
