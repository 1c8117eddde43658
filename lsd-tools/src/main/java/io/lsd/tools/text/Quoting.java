package io.lsd.tools.text;

import java.util.HexFormat;
import java.util.Locale;

/** Makes stored text safe to print: nothing in the result moves the cursor or is invisible. */
public final class Quoting {
  private Quoting() {}

  /** Appends a string literal, which JSON and the shell write alike. */
  public static StringBuilder quote(StringBuilder out, String text) {
    out.append('"');
    for (int index = 0; index < text.length(); ) {
      int next = text.codePointAt(index);
      index += Character.charCount(next);
      if (next == '"' || next == '\\') {
        out.append('\\');
      }
      append(out, next);
    }
    return out.append('"');
  }

  /** A message with its control characters escaped. */
  public static String printable(String message) {
    StringBuilder out = new StringBuilder();
    message.codePoints().forEach(next -> append(out, next));
    return out.toString();
  }

  /** The start of something that a message quotes, which may be a megabyte long. */
  public static String excerpt(String text) {
    int most = 100;
    return printable(
        text.codePointCount(0, text.length()) <= most
            ? text
            : text.substring(0, text.offsetByCodePoints(0, most)) + "...");
  }

  /** A count with its noun, as in "1,200 entries". */
  public static String entries(long count) {
    return count == 1 ? "1 entry" : String.format(Locale.ROOT, "%,d entries", count);
  }

  private static void append(StringBuilder out, int codePoint) {
    if (codePoint >= ' ' && codePoint <= '~') {
      out.append((char) codePoint);
    } else if (codePoint == '\n' || codePoint == '\r' || codePoint == '\t') {
      out.append('\\').append("nrt".charAt("\n\r\t".indexOf(codePoint)));
    } else if (isInvisible(codePoint)) {
      for (char half : Character.toChars(codePoint)) {
        out.append("\\u").append(HexFormat.of().toHexDigits(half));
      }
    } else {
      out.appendCodePoint(codePoint);
    }
  }

  private static boolean isInvisible(int codePoint) {
    int type = Character.getType(codePoint);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.SURROGATE
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
