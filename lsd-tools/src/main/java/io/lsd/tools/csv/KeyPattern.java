package io.lsd.tools.csv;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.tools.shell.KeyText;
import io.lsd.tools.text.Quoting;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A key as the shell writes it, with <code>{column}</code> for a part that each row fills in. */
public final class KeyPattern {
  private static final Pattern STRING_OR_COLUMN =
      Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*+\"|'(?:[^'\\\\]|\\\\.)*+'|\\{[^{}]+}");
  private static final Pattern COLUMN = Pattern.compile("\\{([^{}]+)}");
  private static final String EXAMPLE = "as in 'shop:7/stock:{sku}'";

  /** A part that comes from the column with this position in {@link #columns}. */
  private record Blank(int column) {}

  private final List<String> columns = new ArrayList<>();
  private final Set<String> quotedColumns = new HashSet<>();
  private final int length;
  private final @Nullable Group group;
  private final List<Object> groupParts;
  private final List<Object> parts;

  /**
   * Parses a pattern.
   *
   * @throws IllegalArgumentException if it is no key, or names no column
   */
  public KeyPattern(String pattern) {
    length = pattern.length();
    Key key = parse(STRING_OR_COLUMN.matcher(pattern).replaceAll(found -> quote(found.group())));
    group = key.group().orElse(null);
    groupParts = group == null ? List.of() : withBlanks(group.parts());
    parts = withBlanks(key.parts());
    if (columns.isEmpty()) {
      throw new IllegalArgumentException(
          "it names no column, so all rows would have one key; put a column in braces, " + EXAMPLE);
    }
  }

  /** The columns as the pattern names them, from left to right. */
  List<String> columns() {
    return columns;
  }

  /** In the shell, quotes make a part a string. */
  boolean isQuoted(String column) {
    return quotedColumns.contains(column);
  }

  int length() {
    return length;
  }

  /** The key with these parts for the {@link #columns}. */
  Key fill(List<Object> cells) {
    Object[] filled = fill(parts, cells);
    if (group == null) {
      return filled.length == 1 && columns.get(0).equals(Header.KEY)
          ? KeyText.parse(filled[0].toString())
          : Key.of(filled);
    }
    return (group.isPinned() ? group : Group.of(fill(groupParts, cells))).key(filled);
  }

  private static Object[] fill(List<Object> parts, List<Object> cells) {
    return parts.stream()
        .map(part -> part instanceof Blank blank ? cells.get(blank.column()) : part)
        .toArray();
  }

  /** Makes a column a string, which the shell's parser takes wherever a part can stand. */
  private String quote(String found) {
    if (found.startsWith("{")) {
      return Matcher.quoteReplacement(Quoting.quote(new StringBuilder(), found).toString());
    }
    Matcher column = COLUMN.matcher(found.substring(1, found.length() - 1));
    if (column.matches()) {
      quotedColumns.add(column.group(1));
    }
    return Matcher.quoteReplacement(found);
  }

  private List<Object> withBlanks(List<Object> parsed) {
    List<Object> result = new ArrayList<>();
    for (Object part : parsed) {
      Matcher column = COLUMN.matcher(part instanceof String text ? text : "");
      if (column.matches()) {
        result.add(new Blank(columns.size()));
        columns.add(column.group(1));
      } else if (column.find(0)) {
        throw new IllegalArgumentException("a {column} must be a whole part, " + EXAMPLE);
      } else {
        result.add(part);
      }
    }
    return result;
  }

  private static Key parse(String key) {
    try {
      return KeyText.parse(key);
    } catch (IllegalArgumentException mistake) {
      throw new IllegalArgumentException(
          "write a key with : between its parts, and each {column} as a whole part, " + EXAMPLE,
          mistake);
    }
  }
}
