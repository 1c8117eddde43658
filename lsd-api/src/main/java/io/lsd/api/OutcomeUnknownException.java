package io.lsd.api;

/**
 * A commit was sent and no answer came before the deadline. It was applied whole or not at all, so
 * do not run it again before {@link Database#committed} has said which.
 */
public final class OutcomeUnknownException extends LsdException {
  private static final long serialVersionUID = 1;

  private final String id;

  /** An error for the commit with this id. */
  public OutcomeUnknownException(String id, String reason) {
    super("the outcome of commit " + id + " is unknown: " + reason);
    this.id = id;
  }

  /** The commit's id, for {@link Database#committed}. */
  public String id() {
    return id;
  }
}
