package io.lsd.tools.csv;

import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the numbers of one column show about how they are written. */
final class NumberSurvey {
  private static final Pattern CURRENCY =
      Pattern.compile("^([-+\u2212]?)(\\p{Sc})\\h?|\\h?(\\p{Sc})$");
  private static final BigDecimal LARGEST_INTEGER = BigDecimal.valueOf(Long.MAX_VALUE);
  private static final BigDecimal SMALLEST_INTEGER = BigDecimal.valueOf(Long.MIN_VALUE);

  private final String column;

  /** For each mark, the first cell that is a number only if that is the decimal mark. */
  private final Map<DecimalMark, Cell> proofs = new EnumMap<>(DecimalMark.class);

  /** For each mark, the first cell that has it and can be read in both ways, as 1,234 can. */
  private final Map<DecimalMark, Cell> ambiguous = new EnumMap<>(DecimalMark.class);

  /** The marks whose role some cell shows. 19.90 does not show what a comma is there for. */
  private final Set<DecimalMark> settled = EnumSet.noneOf(DecimalMark.class);

  /** For each decimal mark, the first cell that is not written as an integer. */
  private final Map<DecimalMark, Cell> decimals = new EnumMap<>(DecimalMark.class);

  /** The decimal marks with which some cell has another value than an integer. */
  private final Set<DecimalMark> fractional = EnumSet.noneOf(DecimalMark.class);

  private @Nullable String currency;
  private @Nullable Cell otherCurrency;

  NumberSurvey(String column) {
    this.column = column;
  }

  static String withoutCurrency(String text) {
    return text.chars().anyMatch(NumberSurvey::isCurrency)
        ? CURRENCY.matcher(text).replaceFirst("$1")
        : text;
  }

  static boolean isInteger(BigDecimal number) {
    return number.scale() <= 0
        && number.compareTo(LARGEST_INTEGER) <= 0
        && number.compareTo(SMALLEST_INTEGER) >= 0;
  }

  /** Returns whether the cell is a number, perhaps with a currency sign. */
  boolean add(Cell cell) {
    String text = withoutCurrency(cell.text());
    BigDecimal withPoint = read(cell, text, DecimalMark.POINT);
    BigDecimal withComma = read(cell, text, DecimalMark.COMMA);
    if (withPoint == null && withComma == null) {
      return false;
    }
    if (withPoint == null || withComma == null) {
      proofs.putIfAbsent(withPoint == null ? DecimalMark.COMMA : DecimalMark.POINT, cell);
      for (DecimalMark mark : DecimalMark.values()) {
        if (text.indexOf(mark.symbol()) >= 0) {
          settled.add(mark);
        }
      }
    } else if (withPoint.compareTo(withComma) != 0) {
      ambiguous.putIfAbsent(text.contains(",") ? DecimalMark.COMMA : DecimalMark.POINT, cell);
    }
    if (text.length() < cell.text().length()) {
      addCurrency(cell);
    }
    return true;
  }

  boolean proves(DecimalMark mark) {
    return proofs.containsKey(mark);
  }

  boolean hasCurrency() {
    return currency != null;
  }

  ColumnType type(DecimalMark mark) {
    return decimals.containsKey(mark) ? ColumnType.DECIMAL : ColumnType.INTEGER;
  }

  /** The first cell like 12.0, if all numbers are whole. Some programs write integers so. */
  @Nullable Cell wholeWithFraction(DecimalMark mark) {
    return fractional.contains(mark) ? null : decimals.get(mark);
  }

  /**
   * The column's decimal mark. It is refused if that would be a guess.
   *
   * @param pointIsUsual whether the rest of the file lets 1.234 pass for a decimal
   */
  DecimalMark mark(@Nullable DecimalMark given, boolean pointIsUsual) {
    String asText = Cells.typeOption(column, ColumnType.TEXT);
    if (otherCurrency != null) {
      throw otherCurrency.refusal(
          column, "is not in %s, as the rows above are; pass %s".formatted(currency, asText));
    }
    if (given != null) {
      return given;
    }
    Cell point = proofs.get(DecimalMark.POINT);
    Cell comma = proofs.get(DecimalMark.COMMA);
    if (point != null && comma != null) {
      boolean commaLater = comma.line() > point.line();
      throw (commaLater ? comma : point)
          .refusal(
              column,
              "disagrees about the decimal mark, as %s; write them alike, or pass %s"
                  .formatted((commaLater ? point : comma).place(), asText));
    }
    ambiguous.forEach(
        (mark, cell) -> {
          boolean usual = mark == DecimalMark.POINT && pointIsUsual && comma == null;
          if (!settled.contains(mark) && !usual) {
            throw cell.refusal(
                column,
                "is ambiguous; pass --decimal point to read %s, --decimal comma to read %s, or %s"
                    .formatted(
                        DecimalMark.POINT.read(withoutCurrency(cell.text())),
                        DecimalMark.COMMA.read(withoutCurrency(cell.text())),
                        asText));
          }
        });
    return comma == null ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  private @Nullable BigDecimal read(Cell cell, String text, DecimalMark mark) {
    BigDecimal number = mark.read(text);
    if (number != null && !isInteger(number)) {
      decimals.putIfAbsent(mark, cell);
      if (!fractional.contains(mark) && !isInteger(number.stripTrailingZeros())) {
        fractional.add(mark);
      }
    }
    return number;
  }

  private void addCurrency(Cell cell) {
    String sign =
        Character.toString(
            cell.text().chars().filter(NumberSurvey::isCurrency).findFirst().orElseThrow());
    if (currency == null) {
      currency = sign;
    } else if (otherCurrency == null && !currency.equals(sign)) {
      otherCurrency = cell;
    }
  }

  private static boolean isCurrency(int character) {
    return Character.getType(character) == Character.CURRENCY_SYMBOL;
  }
}
