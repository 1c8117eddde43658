package io.lsd.tools.archive;

import java.io.IOException;
import java.nio.file.Path;

/** A file of a backup is missing, cut or changed. Trying again is of no use. */
public final class DamagedBackupException extends IOException {
  private static final long serialVersionUID = 1;

  DamagedBackupException(Path file, String what) {
    super(
        file
            + " "
            + what
            + "; put it back from a copy of the backup, or back up into a new directory");
  }

  /** Whether the failure is this, or was caused by it. */
  public static boolean isBehind(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof DamagedBackupException || (cause != null && isBehind(cause));
  }

  static DamagedBackupException missing(Path file) {
    return new DamagedBackupException(file, "is missing");
  }

  static DamagedBackupException changed(Path file) {
    return new DamagedBackupException(file, "is cut short or changed");
  }
}
