package io.lsd.tools.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads text whichever editor saved it: UTF-8 or UTF-16, with or without a byte-order mark, with
 * any line ending. Anything else is refused with its line, and never replaced by a guess.
 */
public final class TextFiles {
  private static final int MAX_FILE_CHARS = 1 << 20;

  /** A line without the white space around it. Numbers count from 1. */
  public record Line(int number, String text) {}

  private TextFiles() {}

  /** Returns the lines of a small file, such as a config or token file, that are not blank. */
  public static List<Line> lines(Path file) throws IOException {
    List<Line> lines = new ArrayList<>();
    int number = 0;
    for (String text : read(file).lines().toList()) {
      number++;
      if (!text.isBlank()) {
        lines.add(new Line(number, text.strip()));
      }
    }
    return lines;
  }

  /**
   * Streams text of any length, with no byte-order mark and every line ending as {@code \n}. All
   * text before a bad byte is delivered; then comes an {@link IOException} that starts with "{@code
   * name} line N". Closing the reader closes the stream.
   */
  public static Reader reader(InputStream in, String name) {
    return new StrictReader(in, name);
  }

  /** The same for a known character set, which may be any. */
  public static Reader reader(InputStream in, String name, Charset charset) {
    return new StrictReader(in, name, charset);
  }

  private static String read(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new FileSystemException(file.toString(), null, "is a directory, not a file");
    }
    try (Reader reader = reader(Files.newInputStream(file), file.toString())) {
      StringBuilder text = new StringBuilder();
      char[] chunk = new char[4096];
      for (int count = reader.read(chunk); count >= 0; count = reader.read(chunk)) {
        text.append(chunk, 0, count);
        if (text.length() > MAX_FILE_CHARS) {
          throw new IOException(
              file + " has over " + MAX_FILE_CHARS + " characters; is it the right file?");
        }
      }
      return text.toString();
    }
  }
}
