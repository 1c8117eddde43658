package io.lsd.api;

import org.jspecify.annotations.Nullable;

/** The root of the store's errors. Thrown as itself when a server refuses a client, with why. */
public class LsdException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** An error with a message for the user. */
  public LsdException(String message) {
    super(message);
  }

  /** An error with a message for the user and its cause. */
  public LsdException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
