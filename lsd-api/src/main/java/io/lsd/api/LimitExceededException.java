package io.lsd.api;

/** One of the {@link Limits} was broken. Nothing was written. The message states the limit. */
public final class LimitExceededException extends LsdException {
  private static final long serialVersionUID = 1;

  /** An error with a message that states the limit. */
  public LimitExceededException(String message) {
    super(message);
  }
}
