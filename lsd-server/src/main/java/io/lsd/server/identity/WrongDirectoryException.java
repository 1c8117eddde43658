package io.lsd.server.identity;

import io.lsd.api.LsdException;
import org.jspecify.annotations.Nullable;

/** The data directory is not the one that the cluster knows. Starting again will not help. */
public final class WrongDirectoryException extends LsdException {
  private static final long serialVersionUID = 1;

  public WrongDirectoryException(String message) {
    super(message);
  }

  /** Whether a wrong directory is the failure or among its causes. */
  public static boolean isBehind(@Nullable Throwable failure) {
    return failure != null
        && (failure instanceof WrongDirectoryException || isBehind(failure.getCause()));
  }
}
