package io.lsd.tools.csv;

import io.lsd.tools.text.Quoting;
import java.text.Normalizer;
import java.util.Set;
import java.util.regex.Pattern;

/** How spreadsheets spell text and booleans. */
final class Cells {
  /** With the full-width forms, which East Asian spreadsheets run too. */
  private static final Pattern FORMULA =
      Pattern.compile("'*+(?:[\\t\\r\\n]|[\\s\\h]*+[-=+@\uFF0D\uFF1D\uFF0B\uFF20])");

  /** The formula by which programs have a spreadsheet keep leading zeros. */
  private static final Pattern TEXT_FORMULA = Pattern.compile("=\"[^\"]*\"");

  private static final Pattern COMBINING = Pattern.compile("[\\u0300-\\u036F\\u3099\\u309A]");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final Pattern PLAIN_ARGUMENT = Pattern.compile("[\\w./:=-]+");

  private static final int LONGEST_EMPTY_WORD = 30;

  // A spreadsheet saves a boolean in its own language, in capitals.
  private static final Set<String> TRUE =
      Set.of("WAHR", "VRAI", "VERDADERO", "VERDADEIRO", "VERO", "WAAR", "PRAWDA", "ИСТИНА");
  private static final Set<String> FALSE =
      Set.of("FALSCH", "FAUX", "FALSO", "ONWAAR", "FAŁSZ", "ЛОЖЬ");

  private Cells() {}

  /** The text, with an apostrophe before it if a spreadsheet would run it. */
  static String guard(String text) {
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  /** The text that a cell stands for. It undoes {@link #guard}. */
  static String text(String cell) {
    if (cell.startsWith("'") && FORMULA.matcher(cell).lookingAt()) {
      return cell.substring(1);
    }
    return cell.startsWith("=") && TEXT_FORMULA.matcher(cell).matches()
        ? cell.substring(2, cell.length() - 1)
        : cell;
  }

  /** Whether a file gives the cell back as it is: not empty, not padded, with no CR and no NUL. */
  static boolean survives(String cell) {
    return !cell.isEmpty()
        && strip(cell).length() == cell.length()
        && cell.indexOf('\r') < 0
        && cell.indexOf(0) < 0;
  }

  /** Without the spaces and invisible marks around it. */
  static String strip(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isPadding(cell.charAt(start))) {
      start++;
    }
    while (start < end && isPadding(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  /** Joins each accent with its letter, as a keyboard types it. Some Mac programs part them. */
  static String composed(String cell) {
    return COMBINING.matcher(cell).find() ? Normalizer.normalize(cell, Normalizer.Form.NFC) : cell;
  }

  static boolean isNumber(String cell) {
    return DecimalMark.POINT.read(cell) != null || DecimalMark.COMMA.read(cell) != null;
  }

  static boolean isBoolean(String cell) {
    return isTrue(cell) || cell.equalsIgnoreCase("false") || FALSE.contains(cell);
  }

  static boolean isTrue(String cell) {
    return cell.equalsIgnoreCase("true") || TRUE.contains(cell);
  }

  static boolean isUuid(String cell) {
    return cell.length() == 36 && UUID_TEXT.matcher(cell).matches();
  }

  static String quoted(String text) {
    return '"' + Quoting.excerpt(text) + '"';
  }

  /** The option that sets a column's type, as it is typed in a Unix shell. */
  static String typeOption(String column, ColumnType type) {
    return "--type " + argument(Quoting.printable(column) + "=" + type);
  }

  /** The option that has such cells read as empty. */
  static String emptyOption(String cell) {
    String word = text(cell);
    return (word.startsWith("-") ? "--empty=" : "--empty ") + argument(Quoting.printable(word));
  }

  /** Whether it is as short as the words that people write for "no value". */
  static boolean mayMeanEmpty(String cell) {
    return cell.length() <= LONGEST_EMPTY_WORD && cell.chars().noneMatch(c -> c >= '1' && c <= '9');
  }

  private static String argument(String text) {
    return PLAIN_ARGUMENT.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  /** With the zero-width space, a stray byte-order mark, and the Ctrl-Z that ends a DOS file. */
  private static boolean isPadding(char next) {
    return Character.isWhitespace(next)
        || Character.isSpaceChar(next)
        || next == 0x200B
        || next == 0xFEFF
        || next == 0x1A;
  }
}
