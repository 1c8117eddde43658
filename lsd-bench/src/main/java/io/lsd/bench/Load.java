package io.lsd.bench;

import java.time.Duration;

/**
 * How hard and how long to drive a workload.
 *
 * @param clients how many transactions are under way at any time
 * @param asynchronous whether a completion starts a client's next transaction, in place of a thread
 * @param window how long to measure, after the warm-up
 */
public record Load(int clients, boolean asynchronous, Duration warmup, Duration window, long seed) {
  public Load {
    if (clients < 1 || warmup.isNegative() || window.isNegative() || window.isZero()) {
      throw new IllegalArgumentException("a load needs a client, and some time to measure");
    }
  }

  public static Load threads(int clients, Duration warmup, Duration window, long seed) {
    return new Load(clients, false, warmup, window, seed);
  }
}
