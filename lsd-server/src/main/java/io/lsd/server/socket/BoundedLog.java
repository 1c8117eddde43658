package io.lsd.server.socket;

import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** Warns of something that callers can cause at any rate, once in ten seconds. Thread-safe. */
final class BoundedLog {
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Logger log;
  private long warnedNanos = System.nanoTime() - QUIET_NANOS;
  private long leftOut;

  BoundedLog(Logger log) {
    this.log = log;
  }

  void warn(String line) {
    long more;
    synchronized (this) {
      if (System.nanoTime() - warnedNanos < QUIET_NANOS) {
        leftOut++;
        return;
      }
      warnedNanos = System.nanoTime();
      more = leftOut;
      leftOut = 0;
    }
    log.warn("{}{}", line, more == 0 ? "" : " (and " + more + " more since the last such line)");
  }
}
