package io.lsd.tools.csv;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How to read a table. What is null or missing is found out from the file.
 *
 * @param value the column that holds the value, or null for a record of all columns
 * @param types by the name of the column
 * @param emptyWords what a cell may hold, in any case, and count as empty
 * @param skipIncomplete whether to leave out the rows that lack their value or a part of their key
 */
public record CsvOptions(
    KeyPattern key,
    @Nullable String value,
    Map<String, ColumnType> types,
    @Nullable DecimalMark decimal,
    @Nullable Charset encoding,
    @Nullable Lines lines,
    List<String> emptyWords,
    boolean skipIncomplete) {

  /** Where the table is: the line of its header, and the line on which its last row starts. */
  public record Lines(long header, long last) {
    static final long END_OF_FILE = Long.MAX_VALUE;
    private static final Pattern RANGE = Pattern.compile("([1-9]\\d{0,14})(?:-(\\d{1,15})?)?");

    /** Parses {@code 3} or {@code 3-50}. */
    public static Lines parse(String text) {
      Matcher range = RANGE.matcher(text);
      if (range.matches()) {
        long header = Long.parseLong(range.group(1));
        long last = range.group(2) == null ? END_OF_FILE : Long.parseLong(range.group(2));
        if (header <= last) {
          return new Lines(header, last);
        }
      }
      throw new IllegalArgumentException(
          "give the header's line, and perhaps the last row's, as in 3 or 3-50");
    }
  }
}
