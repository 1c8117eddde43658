package io.lsd.api;

/**
 * History is off, or does not go on from a cursor: its entries were dropped, history was off in
 * between, the cursor is another cluster's, or a data directory was put back to an earlier copy.
 * The message says which. Trying again does not help: start over from the current state.
 */
public final class HistoryGoneException extends LsdException {
  private static final long serialVersionUID = 1;

  /** An error with a message for the user. */
  public HistoryGoneException(String message) {
    super(message);
  }
}
