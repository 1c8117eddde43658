package io.lsd.micro.failover;

import java.time.Duration;

/** How long an action took, and the orders that were confirmed meanwhile. */
record Stretch(Duration time, long orders) {
  static final Stretch NONE = new Stretch(Duration.ZERO, 0);

  static Stretch of(Traffic traffic, Runnable action) {
    Duration start = traffic.elapsed();
    long orders = traffic.orders();
    action.run();
    return new Stretch(traffic.elapsed().minus(start), traffic.orders() - orders);
  }

  Stretch plus(Stretch other) {
    return new Stretch(time.plus(other.time), orders + other.orders);
  }

  double rate() {
    return orders * 1e9 / time.toNanos();
  }
}
