package io.lsd.twopc.message;

import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;

/** The bounds of a convoy. A rider that is beyond one commits the paper's way. */
public final class ConvoyLimits {
  public static final int RIDERS = 1024;

  /** A rider's request. */
  public static final int RIDER_BYTES = 64 << 10;

  /** The requests of all riders together. */
  public static final int REQUEST_BYTES = 1 << 20;

  /** The values that one rider reads and writes, and apart from those its evaluation. */
  public static final int RIDER_WORK_BYTES = 256 << 10;

  /** The same for all riders together, and the values that a partition loads for them. */
  public static final int WORK_BYTES = 4 << 20;

  /** The longest that a convoy waits for locks, on a participant and again at its home. */
  public static final int PATIENCE_MILLIS = 500;

  private ConvoyLimits() {}

  /** Whether a transaction of this size and with these writes may ride. */
  public static boolean admit(Footprint whole) {
    for (Footprint.Write write : whole.writes()) {
      // Such a future key could be any key with no group, so its prefix would lock them all.
      boolean anywhere = !write.holes().isEmpty() && write.key().equals(Footprint.Write.NO_KEY);
      if (anywhere || write.directive() instanceof Directive.DeleteRange) {
        return false;
      }
    }
    return whole.reads().isEmpty() && whole.weightBytes() <= RIDER_BYTES;
  }
}
