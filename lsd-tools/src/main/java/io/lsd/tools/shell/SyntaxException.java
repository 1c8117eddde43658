package io.lsd.tools.shell;

/** A line that the shell does not understand. None of it has run. */
public final class SyntaxException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final boolean advisesQuotes;

  SyntaxException(String message) {
    this(message, false);
  }

  SyntaxException(String message, boolean advisesQuotes) {
    super(message);
    this.advisesQuotes = advisesQuotes;
  }

  /** Whether the advice is to write quotes, which a command line would take away again. */
  public boolean advisesQuotes() {
    return advisesQuotes;
  }
}
