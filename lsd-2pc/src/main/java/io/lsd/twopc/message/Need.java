package io.lsd.twopc.message;

import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;

/**
 * What a convoy's riders need of one key, or of the keys under one prefix.
 *
 * @param shared whether so many of them need it that it counts as contended
 */
public record Need(EncodedKey key, Use use, boolean shared) {
  /** What the riders do with it. */
  public enum Use {
    READ,
    WRITE,
    READ_AND_WRITE,
    /** They write future keys that begin with it. */
    PREFIX;

    public boolean reads() {
      return this == READ || this == READ_AND_WRITE;
    }
  }

  /** Whether a participant has locked it for the convoy. */
  public enum Status {
    GRANTED,
    /** Another transaction was still in the way when the convoy's patience ended. */
    LOCKED,
    /** The same for its writers, while its readers have it. */
    READ_ONLY,
    /**
     * Its riders may do better alone: its value is too large, the disk has no room, or what is in
     * the way is a condition that they may keep, or a key under the prefix that they may not write.
     */
    UNFIT
  }

  /**
   * A participant's answer to one need.
   *
   * @param value absent unless it is granted and read
   * @param flagged whether that partition takes the key for contended
   * @param error if it is locked, what a rider is told whose deadline passes meanwhile
   */
  public record Grant(Status status, EncodedValue value, boolean flagged, String error) {}

  /** A write takes plain W, since the riders have not run yet. */
  public Claim claim() {
    return use == Use.PREFIX
        ? new Claim.OnRange(Mode.DELETE, Span.prefix(key))
        : new Claim.OnKey(use == Use.READ ? Mode.READ : Mode.WRITE, key);
  }
}
