package io.lsd.cc.step;

/**
 * Versions, votes and session ids. They are positive, and only ever compared for equality.
 *
 * <p>Each start of a partition counts on from a random place among 2^62, so a number from one start
 * equals a given one from another with a chance of 2^-62, however many starts there have been. A
 * stored counter could not promise that: a restored copy would give out again what the original
 * gave out after the copy was made.
 */
public final class IdSource {
  /** The name of the record in which release 0.1.0 kept its counter. It is no longer written. */
  public static final byte RECORD = 'n';

  private final long first;
  private long last;

  /** The random number must be drawn anew for each start, and from nothing that is stored. */
  public IdSource(long random) {
    this.last = random >>> 2;
    this.first = last + 1;
  }

  public long next() {
    return ++last;
  }

  /** The first number of this start. */
  public long first() {
    return first;
  }

  /** The latest number given out. */
  public long last() {
    return last;
  }
}
