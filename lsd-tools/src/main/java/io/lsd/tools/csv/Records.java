package io.lsd.tools.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import io.lsd.tools.backup.Source;
import io.lsd.tools.csv.CsvOptions.Lines;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over the rows of a file that are not empty, split into cells. */
final class Records implements AutoCloseable {
  /** Enough for the largest value with all of its bytes escaped. */
  private static final int MAX_ROW_CHARS = 8 << 20;

  /** As many as a spreadsheet has. */
  private static final int MAX_COLUMNS = 16_384;

  /** Cells have no spaces around them, unless those are within quotes. A blank cell is empty. */
  record Fields(long line, List<String> cells) {
    String cell(int index) {
      return index < cells.size() ? cells.get(index) : "";
    }

    /** The number of cells up to the last that is not empty. */
    int filledWidth() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isEmpty()) {
        width--;
      }
      return width;
    }
  }

  private final Lines lines;
  private final Splitter splitter = new Splitter();
  private final CsvReader<Fields> reader;
  private final Iterator<Fields> rows;

  Records(Source source, Encoding encoding, char separator, Lines lines) throws IOException {
    this.lines = lines;
    Reader text = encoding.open(source);
    // Line by line, because a title need not keep the rules for quotes.
    for (long line = 1; line < lines.header(); ) {
      int next = text.read();
      line += next == '\n' ? 1 : 0;
      if (next < 0) {
        break;
      }
    }
    reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .trimWhitespacesAroundQuotes(true)
            .allowUnclosedQuote(false)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .maxBufferSize(MAX_ROW_CHARS)
            .build(splitter, text);
    rows = reader.iterator();
  }

  /** The next row, or null after the last. */
  @Nullable Fields next() throws IOException {
    try {
      Fields row = rows.hasNext() ? rows.next() : null;
      return row != null && row.line() <= lines.last() ? row : null;
    } catch (UncheckedIOException failure) {
      throw requireNonNull(failure.getCause());
    } catch (CsvParseException mistake) {
      if (splitter.line() > lines.last()) {
        return null;
      }
      if (mistake.getCause() instanceof Error error) {
        throw error;
      }
      throw new Refusal(splitter.line(), describe(String.valueOf(mistake.getMessage())));
    }
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private static String describe(String mistake) {
    String advice = "; put quotes around the whole cell, and double each quote within it";
    if (mistake.startsWith("Unclosed")) {
      return "a quote is opened and never closed" + advice;
    }
    return mistake.startsWith("Unexpected character")
        ? "a quoted cell goes on after its closing quote" + advice
        : "the row is longer than any key and value can be; is a closing quote missing?";
  }

  private final class Splitter extends AbstractBaseCsvCallbackHandler<Fields> {
    private List<String> cells = new ArrayList<>();
    private int chars;

    long line() {
      return lines.header() - 1 + getStartingLineNumber();
    }

    @Override
    protected void handleBegin(long startingLine) {
      cells = new ArrayList<>(cells.size());
      chars = 0;
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      chars += length;
      if (chars > MAX_ROW_CHARS || index >= MAX_COLUMNS) {
        throw new CsvParseException("the row is too long");
      }
      String cell = new String(buffer, offset, length);
      String stripped = Cells.strip(cell);
      cells.add(quoted && !stripped.isEmpty() ? cell : stripped);
    }

    @Override
    protected @Nullable Fields buildRecord() {
      Fields row = new Fields(line(), cells);
      return row.filledWidth() == 0 ? null : row;
    }
  }
}
