package io.lsd.tools.csv;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sees every cell of one column, in constant memory, and then tells the column's type. */
final class ColumnSurvey {
  /** Could be read as a number, and would lose something by it. */
  private static final Pattern CODE =
      Pattern.compile(
          String.join(
              "|",
              "-?0\\d.*", // 007
              "\\+[\\d\\h]+", // a telephone number
              "\\d+( \\d+)++", // the same
              "\\d+[eE]\\d+", // a part number
              "[12]?\\d?\\d(\\.[12]\\d\\d){3}")); // an IP address

  /** A spreadsheet shortens numbers from 12 digits on in this way, and saves them so. */
  private static final Pattern SHORTENED = Pattern.compile("\\d([.,]\\d{1,5})?E\\+(1[1-9]|2\\d)");

  private static final Pattern ERROR =
      Pattern.compile(
          "#(N/A|NV|NAME\\?|(DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR)!)");

  /** With more different words than these, a column is taken to be meant as text. */
  private static final int MOST_EMPTY_WORDS = 4;

  private final String name;
  private final @Nullable ColumnType given;
  private final boolean inKey;
  private final NumberSurvey numbers;
  private final Set<String> otherWords = new LinkedHashSet<>();
  private long cells;
  private long numberCells;
  private long oddNumberCells;
  private long booleanCells;
  private long uuidCells;
  private long dateCells;
  private @Nullable Cell firstCode;
  private @Nullable Cell firstOther;
  private @Nullable Cell firstLoss;
  private boolean hasFraction;
  private @Nullable Cell firstApostrophe;
  private ColumnType dateOrder = ColumnType.DMY;

  ColumnSurvey(String name, @Nullable ColumnType given, boolean inKey) {
    this.name = name;
    this.given = given;
    this.inKey = inKey;
    this.numbers = new NumberSurvey(name);
  }

  /** The type that the column was told to have. */
  @Nullable ColumnType given() {
    return given;
  }

  void add(long line, String padded) {
    if (padded.isEmpty() || (given != null && !given.isNumber())) {
      return;
    }
    Cell cell = new Cell(line, Cells.strip(padded));
    String text = cell.text();
    cells++;
    if (firstLoss == null && (isShortened(text) || isError(text))) {
      firstLoss = cell;
    }
    hasFraction |= text.indexOf('.') >= 0 || text.indexOf('\uFF0E') >= 0 || text.indexOf(',') >= 0;
    if (numbers.add(cell)) {
      numberCells++;
      if (firstCode == null && isCode(text)) {
        firstCode = cell;
      }
    } else {
      addOther(cell);
    }
  }

  /** Whether the column is one of numbers, and has a cell that needs this decimal mark. */
  boolean proves(DecimalMark mark) {
    return (given != null || holdsNumbers()) && numbers.proves(mark);
  }

  /** Whether the cell on this line is the only one among several that is no number. */
  boolean isNumbersBesides(long line) {
    return firstOther != null && firstOther.line() == line && cells > 2 && numberCells == cells - 1;
  }

  /** Decides how the column is read. The arguments are those of {@link NumberSurvey#mark}. */
  Column decide(@Nullable DecimalMark mark, boolean pointIsUsual) {
    if (firstLoss != null && (given == null || given == ColumnType.INTEGER)) {
      throw refuseLoss(firstLoss);
    }
    if (given != null) {
      return given.isNumber()
          ? numeric(given, numbers.mark(mark, pointIsUsual))
          : new Column(name, given, requireNonNullElse(mark, usualMark(pointIsUsual)), "");
    }
    if (holdsNumbers()) {
      DecimalMark found = numbers.mark(mark, pointIsUsual);
      ColumnType type = numbers.type(found);
      Cell padded = numbers.wholeWithFraction(found);
      if (inKey && padded != null) {
        throw padded.refusal(
            name,
            "may be an integer or a code; pass %s or %s"
                .formatted(
                    Cells.typeOption(name, ColumnType.INTEGER),
                    Cells.typeOption(name, ColumnType.TEXT)));
      }
      return inKey && !type.fitsInKey()
          ? plain(ColumnType.TEXT, "a key cannot hold a decimal")
          : numeric(type, found);
    }
    if (cells > 0 && booleanCells == cells && !inKey) {
      return plain(ColumnType.BOOLEAN, "");
    }
    if (cells > 0 && uuidCells == cells && inKey) {
      return plain(ColumnType.UUID, "");
    }
    return plain(ColumnType.TEXT, whyText());
  }

  private void addOther(Cell cell) {
    String text = cell.text();
    if (Cells.isBoolean(text)) {
      booleanCells++;
    } else {
      firstOther = firstOther == null ? cell : firstOther;
      if (otherWords.size() <= MOST_EMPTY_WORDS) {
        otherWords.add(text);
      }
    }
    if (numberCells + oddNumberCells == cells - 1) {
      String plain = NumberSurvey.withoutCurrency(Conventions.plainNumber(text));
      oddNumberCells += Cells.isNumber(plain) ? 1 : 0;
    }
    if (firstApostrophe == null && keepsApostrophe(text)) {
      firstApostrophe = cell;
    }
    uuidCells += Cells.isUuid(text) ? 1 : 0;
    if (dateCells == cells - 1 && Dates.needsConverting(text)) {
      dateCells++;
      if (Dates.read(text, dateOrder) == null) {
        dateOrder = Dates.read(text, ColumnType.YMD) == null ? ColumnType.MDY : ColumnType.YMD;
      }
    }
  }

  private boolean holdsNumbers() {
    return cells > 0 && numberCells == cells && firstCode == null && !numbers.hasCurrency();
  }

  private String whyText() {
    if (cells == 0) {
      return "empty";
    }
    if (dateCells == cells) {
      return "dates, kept as written; %s stores them as 2024-01-31"
          .formatted(Cells.typeOption(name, dateOrder));
    }
    if (firstCode != null && numberCells == cells) {
      return "not numbers, because " + firstCode.place();
    }
    if (numberCells == cells) {
      return "amounts; %s drops the currency sign"
          .formatted(Cells.typeOption(name, ColumnType.DECIMAL));
    }
    if (firstOther != null && numberCells + oddNumberCells == cells) {
      return "not numbers, because %s; %s reads that as %s"
          .formatted(
              firstOther.place(),
              Cells.typeOption(name, hasFraction ? ColumnType.DECIMAL : ColumnType.INTEGER),
              Conventions.plainNumber(firstOther.text()));
    }
    if (firstOther != null && numberCells + booleanCells > 0) {
      return "not %s, because %s%s"
          .formatted(numberCells > 0 ? "numbers" : "booleans", firstOther.place(), emptyAdvice());
    }
    return firstApostrophe == null ? "" : firstApostrophe.place() + ", whose apostrophe stays";
  }

  private String emptyAdvice() {
    if (inKey
        || otherWords.size() > MOST_EMPTY_WORDS
        || !otherWords.stream().allMatch(Cells::mayMeanEmpty)) {
      return "";
    }
    return otherWords.stream()
        .map(Cells::emptyOption)
        .collect(Collectors.joining(" ", "; if such a cell has no value, pass ", ""));
  }

  private static boolean keepsApostrophe(String text) {
    return text.startsWith("'")
        && Cells.text(text).equals(text)
        && !Conventions.isMarkedAsText(text);
  }

  private Refusal refuseLoss(Cell cell) {
    String asText = Cells.typeOption(name, ColumnType.TEXT);
    return cell.refusal(
        name,
        isError(cell.text())
            ? "is a spreadsheet's error; correct the cell, or pass %s or %s"
                .formatted(Cells.emptyOption(cell.text()), asText)
            : "may be a long number that a spreadsheet has rounded; format the column to show all"
                + " digits and save it again, or pass "
                + (inKey ? asText : Cells.typeOption(name, ColumnType.DECIMAL)));
  }

  private Column numeric(ColumnType type, DecimalMark mark) {
    return new Column(name, type, mark, numbers.proves(DecimalMark.COMMA) ? "decimal comma" : "");
  }

  private Column plain(ColumnType type, String note) {
    return new Column(name, type, DecimalMark.POINT, note);
  }

  private static DecimalMark usualMark(boolean pointIsUsual) {
    return pointIsUsual ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  private static boolean isCode(String number) {
    return CODE.matcher(number).matches()
        || (number.length() > 18
            && number.chars().allMatch(Character::isDigit)
            && !NumberSurvey.isInteger(new BigDecimal(number)));
  }

  private static boolean isShortened(String text) {
    return text.contains("E+") && SHORTENED.matcher(text).matches();
  }

  private static boolean isError(String text) {
    return text.startsWith("#") && ERROR.matcher(text).matches();
  }
}
