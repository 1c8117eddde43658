package io.lsd.api;

/**
 * A future met an absent value, a wrong type, an overflow or a division by zero. Nothing was
 * written. The message names the operation and the key.
 */
public final class EvaluationException extends LsdException {
  private static final long serialVersionUID = 1;

  /** An error with a message that names the operation and the key. */
  public EvaluationException(String message) {
    super(message);
  }
}
