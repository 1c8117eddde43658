package io.lsd.cc.lock;

/** The lock modes: the paper's four, three that protect less, and W on a range. */
public enum Mode {
  /** Blocks nobody, and only notes a write: how OCC protects a scanned range. */
  CONFLICT_RANGE("conflict-range"),
  /** R that lets U through, whose holder has written nothing yet: for snapshots and OCC reads. */
  VIEW("view"),
  READ("R"),
  CONDITION("R(c)"),
  /** A read that will write: it excludes R and other writers, not R(c). */
  UPDATE("U"),
  WRITE_VALUE("W(v)"),
  WRITE("W"),
  /** W on a range, which is only ever deleted. */
  DELETE("W");

  private final String symbol;

  Mode(String symbol) {
    this.symbol = symbol;
  }

  public boolean isWrite() {
    return this == WRITE || this == WRITE_VALUE || this == DELETE;
  }

  /** Whether what it conflicts with can change when its key is written. */
  boolean dependsOnValue() {
    return this == CONDITION || this == WRITE_VALUE;
  }

  /**
   * The compatibility matrix, which extends the paper's Figure 5. R(c) against W(v) also depends on
   * c and v: see {@link Claim}.
   */
  boolean excludes(Mode other) {
    return switch (this) {
      case CONFLICT_RANGE -> false;
      case VIEW, CONDITION -> other.isWrite();
      case READ -> other.isWrite() || other == UPDATE;
      case UPDATE -> other.isWrite() || other == UPDATE || other == READ;
      case WRITE_VALUE, WRITE, DELETE -> other != CONFLICT_RANGE;
    };
  }

  @Override
  public String toString() {
    return symbol;
  }
}
