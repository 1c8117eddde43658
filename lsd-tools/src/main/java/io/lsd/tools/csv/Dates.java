package io.lsd.tools.csv;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates as spreadsheets show them. The store has no such type, and keeps them as ISO 8601 text. */
final class Dates {
  private static final Pattern THREE_PARTS =
      Pattern.compile(
          "(\\d{1,4}|[A-Za-z]{3,9})[-/. ] ?(\\d{1,2}|[A-Za-z]{3,9})[-/., ] ?(\\d{1,4})");
  private static final Pattern ISO = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

  private Dates() {}

  /** Whether the text is a date in some order, but not as the store keeps it. */
  static boolean needsConverting(String text) {
    return !ISO.matcher(text).matches()
        && Stream.of(ColumnType.DMY, ColumnType.MDY, ColumnType.YMD)
            .anyMatch(order -> read(text, order) != null);
  }

  /** Null if the text is no date in that order, or leaves out the century. ISO is always read. */
  static @Nullable LocalDate read(String text, ColumnType order) {
    Matcher parts = THREE_PARTS.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    String letters = (ISO.matcher(text).matches() ? ColumnType.YMD : order).toString();
    String year = parts.group(letters.indexOf('y') + 1);
    String month = parts.group(letters.indexOf('m') + 1);
    String day = parts.group(letters.indexOf('d') + 1);
    try {
      return year.length() == 4
          ? LocalDate.of(Integer.parseInt(year), month(month), Integer.parseInt(day))
          : null;
    } catch (NumberFormatException | DateTimeException noDate) {
      return null;
    }
  }

  private static Month month(String text) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month;
      }
    }
    return Month.of(Integer.parseInt(text));
  }
}
