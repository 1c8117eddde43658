package io.lsd.server.rocks;

import io.lsd.api.LsdException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file of a data directory is missing, or is not as it was written. A restart does not mend that,
 * so the command line gives it an exit code of its own.
 */
public final class DamagedDataException extends LsdException {
  private static final long serialVersionUID = 1;
  private static final String ADVICE =
      "put the file back, restore a backup, or salvage what can be read with 'lsd export FILE --data DIR'";

  private final String finding;

  /** The finding names the file, and says what is wrong with it. */
  public DamagedDataException(Path directory, String finding) {
    this(directory, finding, ADVICE, null);
  }

  /** The same, with what revealed it. */
  public DamagedDataException(Path directory, String finding, Throwable cause) {
    this(directory, finding, ADVICE, cause);
  }

  /** For a directory with a better way out than a backup. */
  public DamagedDataException(
      Path directory, String finding, String advice, @Nullable Throwable cause) {
    super("the data in " + directory + " is damaged: " + finding + "; " + advice, cause);
    this.finding = finding;
  }

  /** What is wrong, without the advice. */
  public String finding() {
    return finding;
  }

  /** Whether damage is the failure or among its causes. */
  public static boolean isBehind(@Nullable Throwable failure) {
    return failure != null
        && (failure instanceof DamagedDataException || isBehind(failure.getCause()));
  }
}
