package io.lsd.tools.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Value;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.KeyText;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;

/**
 * Streams one snapshot as a table: a row for each key, and a column for each field of its records.
 * It reads the snapshot twice, because the header has to name all fields.
 */
public final class CsvExport {
  /** A record that would add more goes into one cell. Its field names are probably data. */
  static final int MAX_FIELD_COLUMNS = 1_000;

  private static final int MAX_NAME_CHARS = 200;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  /** A spreadsheet may split at any of these, whatever the file's separator is. */
  private static final QuoteStrategy AROUND_ANY_SEPARATOR =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String cell) {
          return cell.indexOf(';') >= 0 || cell.indexOf('\t') >= 0;
        }
      };

  private final Database db;
  private final KeyRange range;
  private final DecimalMark mark;
  private final Progress progress;
  private final Map<String, ExportedColumn> columns = new TreeMap<>();
  private boolean hasValueColumn;
  private long rows;

  /** With a decimal comma, semicolons separate the cells. */
  public CsvExport(Database db, KeyRange range, DecimalMark mark, Progress progress) {
    this.range = range;
    this.db = db;
    this.mark = mark;
    this.progress = progress;
  }

  /** Returns the number of rows below the header. */
  public long writeTo(OutputStream out) throws IOException {
    try {
      return db.snapshot(
          view -> {
            survey(view);
            write(view, out);
            return rows;
          });
    } catch (UncheckedIOException failure) {
      throw new IOException(requireNonNull(failure.getCause()).getMessage(), failure);
    }
  }

  /** The options with which an import makes the same entries of the table that was written. */
  public String importOptions() {
    List<String> options = new ArrayList<>(List.of("--key '{" + Header.KEY + "}'"));
    if (mark == DecimalMark.COMMA) {
      options.add("--decimal comma");
    }
    columns.values().forEach(column -> column.typeOption().ifPresent(options::add));
    return String.join(" ", options);
  }

  private void survey(ReadTransaction view) {
    columns.clear();
    hasValueColumn = false;
    rows = 0;
    try (Stream<Entry> entries = view.stream(range);
        ProgressBar bar = progress.entries("Reading", Progress.UNKNOWN)) {
      entries.forEach(
          entry -> {
            add(fields(entry.value()));
            bar.stepTo(++rows);
          });
    }
  }

  private void add(Map<String, Value> fields) {
    long added = fields.keySet().stream().filter(name -> !columns.containsKey(name)).count();
    if (fields.isEmpty() || columns.size() + added > MAX_FIELD_COLUMNS) {
      hasValueColumn = true;
    } else {
      fields.forEach(
          (name, value) ->
              columns.computeIfAbsent(name, unused -> new ExportedColumn(name, mark)).add(value));
    }
  }

  private void write(ReadTransaction view, OutputStream out) {
    try (Stream<Entry> entries = view.stream(range);
        ProgressBar bar = progress.entries("Exporting", rows)) {
      Writer text = new OutputStreamWriter(out, UTF_8);
      // Without it, Excel takes the file for Windows-1252.
      text.write(BYTE_ORDER_MARK);
      CsvWriter table =
          CsvWriter.builder()
              .fieldSeparator(mark == DecimalMark.COMMA ? ';' : ',')
              .quoteStrategy(AROUND_ANY_SEPARATOR)
              .build(text);
      List<String> header = new ArrayList<>(List.of(Header.KEY));
      if (hasValueColumn) {
        header.add(Header.VALUE);
      }
      columns.keySet().forEach(name -> header.add(Cells.guard(name)));
      table.writeRecord(header);
      entries.forEach(
          entry -> {
            table.writeRecord(row(entry));
            bar.step();
          });
      table.flush();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private List<String> row(Entry entry) {
    Map<String, Value> fields = fields(entry.value());
    boolean spread = !fields.isEmpty() && columns.keySet().containsAll(fields.keySet());
    List<String> cells = new ArrayList<>(List.of(Cells.guard(KeyText.format(entry.key()))));
    if (hasValueColumn) {
      cells.add(spread ? "" : MixedCells.write(entry.value(), mark));
    }
    columns.forEach(
        (name, column) -> {
          Value field = spread ? fields.get(name) : null;
          cells.add(field == null ? "" : column.write(field));
        });
    return cells;
  }

  /** A record's fields if each can name a column, and otherwise none. */
  private static Map<String, Value> fields(Value value) {
    Map<String, Value> fields = value.type() == Value.Type.RECORD ? value.asRecord() : Map.of();
    return fields.keySet().stream().allMatch(CsvExport::canNameColumn) ? fields : Map.of();
  }

  /** It also has to be fit for {@code --type NAME=TYPE}. */
  private static boolean canNameColumn(String name) {
    return Cells.survives(name)
        && name.length() <= MAX_NAME_CHARS
        && !name.equals(Header.KEY)
        && !name.equals(Header.VALUE)
        && !name.startsWith("-")
        && !name.contains("=")
        && Quoting.printable(name).equals(name);
  }
}
