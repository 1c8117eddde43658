package io.lsd.tools.csv;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Undoes what the writer of a table did to its cells for the sake of a spreadsheet or a reader.
 *
 * @param exported whether LSD wrote it. There an apostrophe only ever guards text.
 * @param emptyWords what stands for no value
 */
record Conventions(boolean exported, List<String> emptyWords) {
  /** What a spreadsheet would make a number, a date or a time of, or rob of its zeros. */
  private static final Pattern MARKED_AS_TEXT =
      Pattern.compile("'(\\d([\\d.,/:Ee+ -]*\\d)?|0\\d\\d[^']*)");

  private static final Pattern ACCOUNTING_NEGATIVE =
      Pattern.compile("^(?:\\((\\p{Sc}?\\d[^()]*)\\)|(\\d[^-]*)-)$");

  /** The full-width comma, minus, point and digits follow it as they do in ASCII. */
  private static final char FULL_WIDTH_PLUS = 0xFF0B;

  boolean isEmpty(String cell) {
    if (cell.isEmpty() || emptyWords.isEmpty()) {
      return cell.isEmpty();
    }
    String word = Cells.composed(Cells.text(Cells.strip(cell)));
    return emptyWords.stream().anyMatch(word::equalsIgnoreCase);
  }

  /** While the type is not known, a mark of text stays, so that the column is found to be text. */
  String read(String cell, @Nullable ColumnType type) {
    if (isEmpty(cell)) {
      return "";
    }
    if (exported || type == ColumnType.MIXED) {
      return cell;
    }
    // Programs guard all that starts like a formula, so this does not say that it is text.
    if (cell.startsWith("'-") || cell.startsWith("'+")) {
      return cell.substring(1);
    }
    if (type == null) {
      return cell;
    }
    if (isMarkedAsText(cell)) {
      return cell.substring(1);
    }
    if (type == ColumnType.TEXT) {
      return cell;
    }
    return type.isNumber() ? plainNumber(Cells.text(Cells.strip(cell))) : Cells.text(cell);
  }

  /** With ASCII digits, and a minus in front. Only a column's type says that 2- is no grade. */
  static String plainNumber(String cell) {
    StringBuilder text = new StringBuilder(cell);
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next >= FULL_WIDTH_PLUS && next <= FULL_WIDTH_PLUS + ('9' - '+')) {
        text.setCharAt(i, (char) (next - FULL_WIDTH_PLUS + '+'));
      }
    }
    if (!cell.endsWith(")") && !cell.endsWith("-")) {
      return text.toString();
    }
    return ACCOUNTING_NEGATIVE.matcher(text).replaceFirst("-$1$2");
  }

  static boolean isMarkedAsText(String cell) {
    return cell.startsWith("'") && MARKED_AS_TEXT.matcher(cell).matches();
  }
}
