package io.lsd.tools.shell;

/** A line that the shell does not understand. None of it has run. */
public final class SyntaxException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  SyntaxException(String message) {
    super(message);
  }
}
