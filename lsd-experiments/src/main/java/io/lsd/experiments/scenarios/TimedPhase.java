package io.lsd.experiments.scenarios;

import io.lsd.micro.Traffic;
import java.time.Duration;

/** How long an action took, and the orders that were confirmed meanwhile. */
record TimedPhase(Duration time, long orders) {
  static final TimedPhase NONE = new TimedPhase(Duration.ZERO, 0);

  static TimedPhase of(Traffic traffic, Runnable action) {
    Duration start = traffic.elapsed();
    long orders = traffic.orders();
    action.run();
    return new TimedPhase(traffic.elapsed().minus(start), traffic.orders() - orders);
  }

  TimedPhase plus(TimedPhase other) {
    return new TimedPhase(time.plus(other.time), orders + other.orders);
  }

  double rate() {
    return orders * 1e9 / time.toNanos();
  }
}
