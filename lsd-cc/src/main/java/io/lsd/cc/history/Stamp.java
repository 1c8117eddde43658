package io.lsd.cc.history;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * What a commit's home says of it for the history.
 *
 * @param time in microseconds on the home's clock, or 0 if it keeps no history
 * @param wallMillis the home's wall clock
 * @param expiry whether an expiry made the commit
 */
public record Stamp(long time, int home, long wallMillis, boolean expiry) {
  public static final Stamp NONE = new Stamp(0, 0, 0, false);

  /** A time as users see it. */
  public static Instant instant(long time) {
    return Instant.EPOCH.plus(time, ChronoUnit.MICROS);
  }
}
