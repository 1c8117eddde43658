package io.lsd.cli;

import io.lsd.server.identity.WrongDirectoryException;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.tools.archive.DamagedBackupException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever went wrong into one line and an exit code. */
final class ErrorReport {
  /**
   * The exit code for a damaged or wrong data directory, or a damaged backup, after which a restart
   * is of no use.
   */
  private static final int DAMAGED = 3;

  private final PrintWriter err;

  ErrorReport(PrintWriter err) {
    this.err = err;
  }

  int wrongUsage(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    String advice = "See '" + command.getCommandSpec().qualifiedName() + " --help'.";
    String message = describe(mistake).replaceFirst("^Error: ", "");
    if (mistake instanceof UnmatchedArgumentException unknown
        && !unknown.getUnmatched().isEmpty()) {
      List<String> unmatched = unknown.getUnmatched();
      advice = Suggestions.forUnmatched(command, unmatched).map(it -> it + " ").orElse("") + advice;
      if (!command.getSubcommands().isEmpty() && !unmatched.get(0).startsWith("-")) {
        message = "Unknown command: '" + unmatched.get(0) + "'";
      }
    }
    print(command, message + (message.matches("(?s).*[.?]") ? " " : ". ") + advice);
    return ExitCode.USAGE;
  }

  int failed(CommandLine command, Throwable failure, boolean verbose) {
    print(command, describe(failure));
    if (verbose) {
      failure.printStackTrace(err);
    }
    return exitCode(failure);
  }

  static int exitCode(Throwable failure) {
    return DamagedBackupException.isBehind(failure)
            || DamagedDataException.isBehind(failure)
            || WrongDirectoryException.isBehind(failure)
        ? DAMAGED
        : ExitCode.SOFTWARE;
  }

  static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    String message = failure.getMessage();
    if (cause != null && addsNothing(failure, cause)) {
      return describe(cause);
    }
    if (failure instanceof FileSystemException file && file.getReason() == null) {
      return message + ": " + reason(file);
    }
    if (failure instanceof UncheckedIOException && cause instanceof FileSystemException) {
      return message + " (" + describe(cause) + ")";
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory (" + message + "); allow more, as in LSD_JAVA_OPTS=-Xmx2g";
    }
    if (message == null
        || failure instanceof Error
        || failure instanceof NullPointerException
        || failure instanceof ClassCastException
        || failure instanceof IndexOutOfBoundsException) {
      return "unexpected " + failure + "; --verbose shows where";
    }
    return message;
  }

  private static boolean addsNothing(Throwable wrapper, Throwable cause) {
    return wrapper instanceof CompletionException
        || wrapper instanceof ExecutionException
        || cause.toString().equals(wrapper.getMessage());
  }

  /** The JDK gives these failures the path alone as their message. */
  private static String reason(FileSystemException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return "already exists";
    }
    if (failure instanceof NotDirectoryException) {
      return "not a directory";
    }
    return failure.getClass().getSimpleName();
  }

  /** Messages quote keys and files, whose control characters must not reach the terminal. */
  private void print(CommandLine command, String message) {
    String line = message.strip().replaceAll("\\R\\s*", " ").replaceAll("\\p{Cc}", "?");
    err.println(command.getCommandSpec().qualifiedName() + ": " + line);
  }
}
