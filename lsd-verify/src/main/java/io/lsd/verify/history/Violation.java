package io.lsd.verify.history;

/** A broken guarantee. The message holds the evidence. */
public final class Violation extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Violation(String evidence) {
    super(evidence);
  }

  public Violation(String evidence, Throwable cause) {
    super(evidence, cause);
  }
}
