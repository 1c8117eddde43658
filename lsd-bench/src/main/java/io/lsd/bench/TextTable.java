package io.lsd.bench;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Text in aligned columns: the first few to the left, the others, for numbers, to the right. */
public final class TextTable {
  private final int textColumns;
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(int textColumns, String... headings) {
    this.textColumns = textColumns;
    row(headings);
  }

  public void row(String... cells) {
    rows.add(List.of(cells));
  }

  /** A number with thousands separators, the same in every locale. */
  public static String number(double value, int decimals) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  public static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** In milliseconds, with no more digits than it takes: {@code 0.5}. */
  public static String millis(Duration time) {
    return BigDecimal.valueOf(time.toNanos(), 6).stripTrailingZeros().toPlainString();
  }

  /** A ratio such as {@code 2.50x}, or a dash if there is nothing to divide by. */
  public static String ratio(double value, double baseline) {
    return baseline == 0 ? "-" : number(value / baseline, value < 10 * baseline ? 2 : 1) + "x";
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringJoiner line = new StringJoiner("  ");
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        line.add(column < textColumns ? cell + padding : padding + cell);
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
