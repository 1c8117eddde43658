package io.lsd.tools.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The numbered lines of a stream, read as {@link TextFiles} does, each of bounded length. */
public final class LineSource implements Closeable {
  /** Over twice what the largest key and value take when all of their bytes are escaped. */
  private static final int MAX_LINE_CHARS = 16 << 20;

  private final Reader reader;
  private final String name;
  private final char[] buffer = new char[16 << 10];
  private int position;
  private int limit;
  private long number;

  public LineSource(InputStream in, String name) {
    this.reader = TextFiles.reader(in, name);
    this.name = name;
  }

  /** The next line that is not blank, without the white space around it; null at the end. */
  public @Nullable String next() throws IOException {
    while (fill()) {
      String line = readLine().strip();
      number++;
      if (!line.isEmpty()) {
        return line;
      }
    }
    return null;
  }

  /** The number of the last line that was read whole, from 1. */
  public long number() {
    return number;
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder(128);
    while (fill()) {
      int start = position;
      while (position < limit && buffer[position] != '\n') {
        position++;
      }
      line.append(buffer, start, position - start);
      if (line.length() > MAX_LINE_CHARS) {
        throw new IOException(
            name + " line " + (number + 1) + " is longer than any key and value can be");
      }
      if (position < limit) {
        position++;
        break;
      }
    }
    return line.toString();
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      limit = Math.max(0, reader.read(buffer));
      position = 0;
    }
    return position < limit;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
