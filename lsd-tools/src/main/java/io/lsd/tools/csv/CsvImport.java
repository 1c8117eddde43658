package io.lsd.tools.csv;

import io.lsd.api.Entry;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.tools.backup.Row;
import io.lsd.tools.backup.Rows;
import io.lsd.tools.backup.Source;
import io.lsd.tools.csv.CsvOptions.Lines;
import io.lsd.tools.csv.Records.Fields;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.KeyText;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/**
 * A table as entries, one for each row. It is read once to settle the type of each column, and then
 * as often as an {@link Import} needs.
 */
public final class CsvImport {
  private static final int ROWS_PER_STEP = 1_024;

  private final Source source;
  private final CsvOptions options;
  private final Encoding encoding;
  private final Header header;
  private final Lines lines;
  private final List<Integer> keyColumns;

  /** The column that is the whole value, or -1. An exported table may leave its cells empty. */
  private final int valueColumn;

  /** The columns that are the fields of a record. */
  private final List<Integer> fieldColumns = new ArrayList<>();

  private final Shape shape;
  private final Conventions conventions;
  private final List<Column> columns;
  private long skippedRows;
  private long firstSkippedLine;

  private CsvImport(Source source, CsvOptions options, Progress progress) throws IOException {
    this.source = source;
    this.options = options;
    encoding = Encoding.of(source, options.encoding());
    String value = options.value();
    List<String> wanted = new ArrayList<>(options.key().columns());
    if (value != null) {
      wanted.add(value);
    }
    Lines given = options.lines();
    header = Header.find(source, encoding, wanted, given);
    lines = given == null ? new Lines(header.line(), Lines.END_OF_FILE) : given;
    keyColumns = options.key().columns().stream().map(header::indexOf).toList();
    valueColumn =
        value != null
            ? header.indexOf(value)
            : header.isExported() ? header.names().indexOf(Header.VALUE) : -1;
    shape = new Shape(header);
    conventions =
        new Conventions(
            header.isExported(), options.emptyWords().stream().map(Cells::composed).toList());
    columns = survey(surveys(), progress);
  }

  /** Reads the whole file, and refuses it if its rows or the type of a column are in doubt. */
  public static CsvImport read(Source source, CsvOptions options, Progress progress)
      throws IOException {
    try {
      return new CsvImport(source, options, progress);
    } catch (Refusal refusal) {
      throw refusal.in(source);
    }
  }

  /** Lines that show a person how the file is understood. */
  public List<String> describe() throws IOException {
    List<String> text = new ArrayList<>();
    text.add(
        String.format(
            Locale.ROOT,
            "%s: %,d %s under the header on line %d, separated by %s, %s",
            source.name(),
            shape.rows(),
            shape.rows() == 1 ? "row" : "rows",
            header.line(),
            header.separator() == '\t' ? "tabs" : "'" + header.separator() + "'",
            encoding.description()));
    if (skippedRows > 0) {
      text.add(
          String.format(
              Locale.ROOT,
              "%,d incomplete %s on line %d",
              skippedRows,
              skippedRows == 1 ? "row is skipped," : "rows are skipped, the first",
              firstSkippedLine));
    }
    int width = columns.stream().mapToInt(column -> column.name().length()).max().orElseThrow();
    for (Column column : columns) {
      String name = Quoting.excerpt(column.name());
      String gap = " ".repeat(Math.max(0, Math.min(width, 30) - name.length()));
      text.add(
          "  %s%s  %-7s  %s".formatted(name, gap, column.type(), column.note()).stripTrailing());
    }
    try (Rows rows = open()) {
      Row first = rows.next();
      if (first != null) {
        text.add("The first key is " + Quoting.excerpt(KeyText.format(first.entry().key())));
      }
    }
    return text;
  }

  /** Starts a pass over the entries. */
  public Rows open() throws IOException {
    Records records = body();
    return new Rows() {
      @Override
      public @Nullable Row next() throws IOException {
        try {
          Fields row = records.next();
          while (row != null && isSkipped(row)) {
            row = records.next();
          }
          return row == null ? null : entry(row);
        } catch (Refusal refusal) {
          throw refusal.in(source);
        }
      }

      @Override
      public void close() throws IOException {
        records.close();
      }
    };
  }

  private Records body() throws IOException {
    Records records = new Records(source, encoding, header.separator(), lines);
    records.next();
    return records;
  }

  private List<ColumnSurvey> surveys() {
    Map<Integer, ColumnType> types = givenTypes();
    List<ColumnSurvey> surveys = new ArrayList<>();
    for (int index = 0; index < header.names().size(); index++) {
      String name = header.names().get(index);
      ColumnType type = types.get(index);
      boolean inKey = keyColumns.contains(index);
      if (type != null
          && (inKey ? !type.fitsInKey() : index == valueColumn && type == ColumnType.SKIP)) {
        throw new Refusal(
            header.line(),
            "%s does not go with a column of the %s; give another type"
                .formatted(Cells.typeOption(name, type), inKey ? "key" : "value"));
      }
      if (options.value() == null
          && index != valueColumn
          && type != ColumnType.SKIP
          && !name.equals(Header.KEY)) {
        header.refuseTwin(index);
        fieldColumns.add(index);
      } else if (!inKey && index != valueColumn) {
        type = ColumnType.SKIP;
      }
      surveys.add(new ColumnSurvey(name, type, inKey));
    }
    return surveys;
  }

  private Map<Integer, ColumnType> givenTypes() {
    Map<Integer, ColumnType> types = new HashMap<>();
    if (header.isExported()) {
      types.put(header.names().indexOf(Header.KEY), ColumnType.TEXT);
      types.put(header.names().indexOf(Header.VALUE), ColumnType.MIXED);
    }
    options.key().columns().stream()
        .filter(options.key()::isQuoted)
        .forEach(name -> types.put(header.indexOf(name), ColumnType.TEXT));
    options.types().forEach((name, type) -> types.put(header.indexOf(name), type));
    return types;
  }

  private List<Column> survey(List<ColumnSurvey> surveys, Progress progress) throws IOException {
    try (Records records = body();
        ProgressBar bar = progress.bytes("Reading", source.size())) {
      for (Fields row = records.next(); row != null; row = records.next()) {
        shape.add(row);
        if (isSkipped(row)) {
          firstSkippedLine = skippedRows++ == 0 ? row.line() : firstSkippedLine;
        } else {
          for (int index = 0; index < surveys.size(); index++) {
            ColumnSurvey column = surveys.get(index);
            column.add(row.line(), conventions.read(row.cell(index), column.given()));
          }
        }
        if (shape.rows() % ROWS_PER_STEP == 0) {
          bar.stepTo(source.position());
        }
      }
    }
    if (lines.last() == Lines.END_OF_FILE && !header.isExported()) {
      shape.refuseUnits(surveys);
      shape.refuseTotals();
    }
    boolean pointIsUsual =
        surveys.stream().noneMatch(column -> column.proves(DecimalMark.COMMA))
            && (header.separator() == ','
                || surveys.stream().anyMatch(column -> column.proves(DecimalMark.POINT)));
    return surveys.stream().map(column -> column.decide(options.decimal(), pointIsUsual)).toList();
  }

  private boolean isSkipped(Fields row) {
    IntPredicate isEmpty = index -> conventions.isEmpty(row.cell(index));
    return options.skipIncomplete()
        && (keyColumns.stream().anyMatch(isEmpty::test)
            || (valueColumn >= 0
                && isEmpty.test(valueColumn)
                && fieldColumns.stream().allMatch(isEmpty::test)));
  }

  private Row entry(Fields row) {
    int chars = options.key().length();
    for (int index = 0; index < columns.size(); index++) {
      chars += columns.get(index).name().length() + row.cell(index).length();
    }
    try {
      List<Object> parts = new ArrayList<>();
      for (int index : keyColumns) {
        parts.add(columns.get(index).part(row.line(), cell(row, index)));
      }
      return new Row(new Entry(options.key().fill(parts), value(row)), null, row.line(), chars);
    } catch (IllegalArgumentException | LimitExceededException mistake) {
      throw new Refusal(row.line(), String.valueOf(mistake.getMessage()));
    }
  }

  private Value value(Fields row) {
    Map<String, Value> fields = new HashMap<>();
    for (int index : fieldColumns) {
      String cell = cell(row, index);
      if (!cell.isEmpty()) {
        Column column = columns.get(index);
        fields.put(column.name(), column.value(row.line(), cell));
      }
    }
    if (valueColumn < 0) {
      return Value.record(fields);
    }
    Column column = columns.get(valueColumn);
    String cell = cell(row, valueColumn);
    if (cell.isEmpty() == fields.isEmpty()) {
      throw new Refusal(
          row.line(),
          (cell.isEmpty()
                  ? "column %s is empty, so there is no value; fill it in, or pass --skip-incomplete to leave out such rows"
                  : "the row has both a %s and fields; empty one or the other")
              .formatted(Quoting.excerpt(column.name())));
    }
    return cell.isEmpty() ? Value.record(fields) : column.value(row.line(), cell);
  }

  private String cell(Fields row, int index) {
    String cell = conventions.read(row.cell(index), columns.get(index).type());
    return header.isExported() ? cell : Cells.composed(cell);
  }
}
