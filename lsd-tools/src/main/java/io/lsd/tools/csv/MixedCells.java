package io.lsd.tools.csv;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.tools.json.EntryReader;
import io.lsd.tools.json.EntryWriter;
import io.lsd.tools.json.JsonLine;
import java.math.BigDecimal;
import java.util.Map;
import java.util.regex.Pattern;

/** Cells that each tell their own type. Every value has one, which no spreadsheet runs. */
final class MixedCells {
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)([.,]\\d+)?");

  private MixedCells() {}

  static Value read(Cell cell, String column, DecimalMark mark) {
    String text = cell.text();
    if (text.startsWith("'")) {
      return Value.of(text.substring(1));
    }
    if (Cells.isBoolean(text)) {
      return Value.of(Cells.isTrue(text));
    }
    if (!NUMBER.matcher(text).matches()) {
      return "[{\"".indexOf(text.charAt(0)) < 0 ? Value.of(text) : fromJson(cell, column);
    }
    if (text.indexOf(mark.other().symbol()) >= 0) {
      throw cell.refusal(
          column,
          "is not a number with a decimal %s; pass --decimal %s, or put ' before it if it is text"
              .formatted(mark, mark.other()));
    }
    BigDecimal number = mark.read(text);
    if (number != null && number.scale() > 0) {
      return Value.of(number);
    }
    return number != null && NumberSurvey.isInteger(number)
        ? Value.of(number.longValueExact())
        : Value.of(text);
  }

  /** The plainest cell that is read as this value. */
  static String write(Value value, DecimalMark mark) {
    String plain = plain(value, mark);
    if (readsAs(plain, value, mark)) {
      return plain;
    }
    return value.type() == Value.Type.STRING && readsAs("'" + value.asString(), value, mark)
        ? "'" + value.asString()
        : json(value);
  }

  /** The cell for a column whose values all have this one's type. */
  static String plain(Value value, DecimalMark mark) {
    return switch (value.type()) {
      case STRING -> Cells.guard(value.asString());
      case LONG -> Long.toString(value.asLong());
      case DECIMAL -> mark.write(value.asDecimal());
      case BOOLEAN, BYTES, LIST, RECORD -> json(value);
    };
  }

  private static boolean readsAs(String cell, Value value, DecimalMark mark) {
    try {
      return Cells.survives(cell) && read(new Cell(0, cell), "", mark).equals(value);
    } catch (Refusal | LimitExceededException unreadable) {
      return false;
    }
  }

  private static String json(Value value) {
    return EntryWriter.value(new StringBuilder(), value).toString();
  }

  /** A slip in an edited list must not turn it into text, so what starts as JSON has to be it. */
  private static Value fromJson(Cell cell, String column) {
    try {
      Map<?, ?> fields = JsonLine.parse("{\"\":" + cell.text() + "}");
      if (fields.size() > 1) {
        throw new IllegalArgumentException("more follows the value");
      }
      return EntryReader.value(requireNonNull(fields.get("")));
    } catch (IllegalArgumentException mistake) {
      throw cell.refusal(
          column, "is not a value in JSON; correct it, or put ' before it if it is text");
    }
  }
}
