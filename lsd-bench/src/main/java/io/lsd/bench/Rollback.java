package io.lsd.bench;

/** Thrown by a transaction's body to end with nothing written, as part of the workload. */
public final class Rollback extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Rollback(String reason) {
    super(reason, null, false, false);
  }
}
