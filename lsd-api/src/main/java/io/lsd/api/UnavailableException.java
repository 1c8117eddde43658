package io.lsd.api;

/**
 * The deadline passed, or the wait was cut short, and nothing was written. The message names the
 * server's address, and the key if the transaction was waiting for one.
 */
public final class UnavailableException extends LsdException {
  private static final long serialVersionUID = 1;

  /** An error with a message that names the address. */
  public UnavailableException(String message) {
    super(message);
  }
}
