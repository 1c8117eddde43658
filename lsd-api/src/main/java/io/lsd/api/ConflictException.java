package io.lsd.api;

/**
 * The transaction cannot go on because of another one. Nothing was written, and {@link
 * Database#run} retries it. The message names the key.
 */
public final class ConflictException extends LsdException {
  private static final long serialVersionUID = 1;

  /** Why a transaction has to run again. */
  public enum Cause {
    /** A value or range that it observed has changed. */
    STALE_READ,
    /** A condition that it asked or assumed has another answer. */
    CONDITION_CHANGED,
    /** An older transaction needed its locks. */
    WOUNDED,
    /** Its lease ran out, or a server restarted. */
    LOCKS_LOST
  }

  private final Cause conflict;

  /** A conflict with its cause and a message that names the key. */
  public ConflictException(Cause conflict, String message) {
    super(message);
    this.conflict = conflict;
  }

  /** What kind of conflict this was. */
  public Cause conflict() {
    return conflict;
  }
}
