package io.lsd.raft.peer;

import java.io.IOException;

/** The member was reached, and could not do what it was asked. */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1;

  public RefusedException(String message) {
    super(message);
  }
}
