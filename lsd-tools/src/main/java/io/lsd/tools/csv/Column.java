package io.lsd.tools.csv;

import io.lsd.api.Value;
import io.lsd.tools.text.Quoting;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;

/**
 * How the cells of one column are read.
 *
 * @param note what the person should know about the type; may be empty
 */
record Column(String name, ColumnType type, DecimalMark mark, String note) {
  private static final Set<String> YES = Set.of("yes", "y", "1");
  private static final Set<String> NO = Set.of("no", "n", "0");

  /** The value of a cell that is not empty. */
  Value value(long line, String padded) {
    Cell cell = new Cell(line, Cells.strip(padded));
    return switch (type) {
      case TEXT -> Value.of(Cells.text(padded));
      case INTEGER -> Value.of(integer(cell));
      case DECIMAL -> Value.of(decimal(cell));
      case BOOLEAN -> Value.of(flag(cell));
      case UUID -> Value.of(uuid(cell).toString());
      case DMY, MDY, YMD -> Value.of(date(cell).toString());
      case MIXED -> MixedCells.read(cell, name, mark);
      case SKIP -> throw new IllegalStateException("column " + name + " is not read");
    };
  }

  /** A cell as a part of a key. */
  Object part(long line, String padded) {
    if (padded.isEmpty()) {
      throw new Refusal(
          line,
          "column %s is empty, but the key needs it; fill it in, or pass --skip-incomplete to leave out such rows"
              .formatted(Quoting.excerpt(name)));
    }
    Cell cell = new Cell(line, Cells.strip(padded));
    return switch (type) {
      case INTEGER -> integer(cell);
      case UUID -> uuid(cell);
      default -> value(line, cell.text()).asString();
    };
  }

  private long integer(Cell cell) {
    try {
      return decimal(cell).longValueExact();
    } catch (ArithmeticException inexact) {
      throw refusal(cell, "a 64-bit integer");
    }
  }

  private BigDecimal decimal(Cell cell) {
    String text = NumberSurvey.withoutCurrency(cell.text());
    BigDecimal number = mark.read(text);
    if (number == null) {
      throw refusal(
          cell, mark.other().read(text) == null ? "a number" : "a number with a decimal " + mark);
    }
    return number.setScale(Math.max(0, number.scale()));
  }

  private boolean flag(Cell cell) {
    String word = cell.text().toLowerCase(Locale.ROOT);
    if (!Cells.isBoolean(cell.text()) && !YES.contains(word) && !NO.contains(word)) {
      throw refusal(cell, "true, false, yes, no, 1 or 0");
    }
    return Cells.isTrue(cell.text()) || YES.contains(word);
  }

  private UUID uuid(Cell cell) {
    if (!Cells.isUuid(cell.text())) {
      throw refusal(cell, "a UUID");
    }
    return UUID.fromString(cell.text());
  }

  private LocalDate date(Cell cell) {
    LocalDate date = Dates.read(cell.text(), type);
    if (date == null) {
      throw refusal(cell, "a date in the order %s with a year of four digits".formatted(type));
    }
    return date;
  }

  private Refusal refusal(Cell cell, String expected) {
    return cell.refusal(
        name,
        "is not %s; correct it, or pass %s%s"
            .formatted(
                expected,
                Cells.mayMeanEmpty(cell.text()) ? Cells.emptyOption(cell.text()) + " or " : "",
                Cells.typeOption(name, ColumnType.TEXT)));
  }
}
