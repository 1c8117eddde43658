package io.lsd.client.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class TickerTest {
  @Test
  void goesOnAfterAnError() throws InterruptedException {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    CountDownLatch ticks = new CountDownLatch(2);
    Runnable failsFirst =
        () -> {
          ticks.countDown();
          if (ticks.getCount() == 1) {
            throw new OutOfMemoryError("planted");
          }
        };
    try {
      new Ticker(timer, 1, failsFirst).start();

      assertThat(ticks.await(30, TimeUnit.SECONDS)).isTrue();
    } finally {
      timer.shutdownNow();
    }
  }
}
