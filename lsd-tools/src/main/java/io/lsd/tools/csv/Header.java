package io.lsd.tools.csv;

import io.lsd.tools.backup.Source;
import io.lsd.tools.csv.CsvOptions.Lines;
import io.lsd.tools.csv.Records.Fields;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The row that names the columns, and the separator with which it does. */
final class Header {
  /** In a table that an export wrote, the column of the whole key. */
  static final String KEY = "_key";

  /** In such a table, the column of a value that is not spread over columns. */
  static final String VALUE = "_value";

  private static final int SEARCHED_LINES = 100;
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final Pattern SEPARATOR_LINE =
      Pattern.compile("(?i)\"?sep=([^\"\\n])\"?[,;\\t ]*\\n");
  private static final Pattern SPACES = Pattern.compile("[\\s\\h]+");
  private static final Pattern SPACES_AND_UNDERSCORES = Pattern.compile("[\\s\\h_]+");
  private static final Pattern CAMEL_CASE = Pattern.compile("\\p{Ll}[\\p{L}\\p{N}_]*");

  private final Fields row;
  private final char separator;
  private final boolean exported;
  private final List<String> names = new ArrayList<>();

  private Header(Fields row, char separator) {
    this.row = row;
    this.separator = separator;
    this.exported = row.cells().contains(KEY);
    for (int index = 0; index < row.filledWidth(); index++) {
      String name = Cells.text(Cells.strip(row.cell(index)));
      names.add(name.isEmpty() ? "column" + (index + 1) : exported ? name : fieldName(name));
    }
  }

  /**
   * The header is the first row that has all the wanted columns, with whichever separator. A row of
   * one cell may be a title, so it counts only if there is no other.
   */
  static Header find(Source source, Encoding encoding, List<String> wanted, @Nullable Lines given)
      throws IOException {
    String start = start(source, encoding);
    Matcher declared = SEPARATOR_LINE.matcher(start);
    List<Character> separators =
        declared.lookingAt() ? List.of(declared.group(1).charAt(0)) : SEPARATORS;
    long first = given != null ? given.header() : declared.lookingAt() ? 2 : 1;
    Header lone = null;
    Header closest = null;
    for (long line = first; line <= (given == null ? SEARCHED_LINES : first); line++) {
      for (char separator : separators) {
        Header header = at(source, encoding, separator, line);
        if (header == null) {
          continue;
        }
        if (header.count(wanted) < wanted.size()) {
          closest = closest == null || header.isCloser(closest, wanted) ? header : closest;
        } else if (header.names.size() > 1) {
          return header;
        } else if (lone == null) {
          lone = header;
        }
      }
    }
    if (lone != null) {
      return lone;
    }
    if (start.startsWith("{\"")) {
      throw new IOException(source.name() + " is JSON, not CSV; import it without --key");
    }
    if (closest == null) {
      throw new IOException(
          source.name()
              + (given == null ? " is empty, or has" : " line " + first + " has")
              + " no header to name the columns");
    }
    Header guess = closest;
    throw guess.lacks(wanted.stream().filter(name -> guess.find(name) < 0).toList().get(0));
  }

  long line() {
    return row.line();
  }

  char separator() {
    return separator;
  }

  /** The number of cells, with the empty ones at the end. */
  int width() {
    return row.cells().size();
  }

  /** The names of the columns as fields of a record. */
  List<String> names() {
    return names;
  }

  boolean isExported() {
    return exported;
  }

  boolean isRepeatedBy(Fields other) {
    return names.size() > 1 && other.cells().equals(row.cells());
  }

  /** The position of a column that an option names. */
  int indexOf(String name) {
    int index = find(name);
    if (index < 0) {
      throw lacks(name);
    }
    refuseTwin(index);
    return index;
  }

  void refuseTwin(int index) {
    String name = names.get(index);
    if (names.indexOf(name) != names.lastIndexOf(name)) {
      throw new Refusal(
          line(),
          "columns %s and %s are both named %s; rename one"
              .formatted(names.indexOf(name) + 1, names.lastIndexOf(name) + 1, Cells.quoted(name)));
    }
  }

  private int find(String name) {
    if (names.contains(name)) {
      return names.indexOf(name);
    }
    if (names.contains(fieldName(name))) {
      return names.indexOf(fieldName(name));
    }
    return names.stream().map(Header::letters).toList().indexOf(letters(name));
  }

  private long count(List<String> wanted) {
    return wanted.stream().filter(name -> find(name) >= 0).count();
  }

  private boolean isCloser(Header other, List<String> wanted) {
    long lead = count(wanted) - other.count(wanted);
    return lead > 0 || (lead == 0 && names.size() > other.names.size());
  }

  private Refusal lacks(String name) {
    return new Refusal(
        line(),
        "there is no column %s, only %s; name one of those, or add a header if this is none"
            .formatted(Cells.quoted(name), Quoting.excerpt(String.join(", ", names))));
  }

  private static String start(Source source, Encoding encoding) throws IOException {
    try (Reader in = encoding.open(source)) {
      char[] start = new char[256];
      return new String(start, 0, Math.max(0, in.read(start)));
    }
  }

  private static @Nullable Header at(Source source, Encoding encoding, char separator, long line)
      throws IOException {
    try (Records records = new Records(source, encoding, separator, new Lines(line, line))) {
      Fields row = records.next();
      return row == null ? null : new Header(row, separator);
    } catch (Refusal notWithThisSeparator) {
      return null;
    }
  }

  /** {@code Unit Price} becomes {@code unit_price}. A programmer's {@code unitPrice} stays. */
  private static String fieldName(String heading) {
    String name = Cells.composed(Cells.strip(heading));
    return CAMEL_CASE.matcher(name).matches()
        ? name
        : SPACES.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT);
  }

  private static String letters(String name) {
    return SPACES_AND_UNDERSCORES.matcher(fieldName(name)).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
