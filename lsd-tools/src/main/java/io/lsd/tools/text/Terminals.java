package io.lsd.tools.text;

import java.io.IOException;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;

/** Tells whether a person or a program is at the other end of the standard streams. */
public final class Terminals {
  private Terminals() {}

  public static boolean isInteractive() {
    return isTerminal(SystemStream.Input) && isTerminal(SystemStream.Output);
  }

  public static boolean showsErrors() {
    return isTerminal(SystemStream.Error);
  }

  /** The JDK knows nothing of stderr, and some versions have a console with no terminal. */
  @SuppressWarnings("SystemConsoleNull") // Only the last resort.
  private static boolean isTerminal(SystemStream stream) {
    try {
      return TerminalProvider.load("jni").isSystemStream(stream);
    } catch (IOException | LinkageError noNativeLibrary) {
      return System.console() != null;
    }
  }
}
