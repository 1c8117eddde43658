package io.lsd.tools.csv;

import io.lsd.tools.backup.Source;
import java.io.IOException;

/** Why a line of a table cannot be loaded. Whoever catches it knows the file's name. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  Refusal(long line, String reason) {
    super("line " + line + ": " + reason);
  }

  IOException in(Source source) {
    return new IOException(source.name() + " " + getMessage(), this);
  }
}
