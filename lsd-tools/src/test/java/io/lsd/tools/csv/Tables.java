package io.lsd.tools.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.tools.backup.Import;
import io.lsd.tools.backup.Row;
import io.lsd.tools.backup.Rows;
import io.lsd.tools.backup.Source;
import io.lsd.tools.csv.CsvOptions.Lines;
import io.lsd.tools.progress.Progress;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads tables in memory, with options as the command line spells them. */
final class Tables {
  static final Progress QUIET = new Progress(new PrintWriter(Writer.nullWriter()), false);

  /** What an import shows, and what it would write. */
  record Loaded(String description, List<Entry> entries) {
    List<Key> keys() {
      return entries.stream().map(Entry::key).toList();
    }

    List<Value> values() {
      return entries.stream().map(Entry::value).toList();
    }
  }

  private Tables() {}

  static Loaded load(String table, String options) throws IOException {
    return load(table.getBytes(UTF_8), options);
  }

  static Loaded load(byte[] table, String options) throws IOException {
    try (Source source = Source.of(new ByteArrayInputStream(table), "file")) {
      CsvImport csv = CsvImport.read(source, parse(options), QUIET);
      String description = String.join("\n", csv.describe());
      new Import(source, csv::open, QUIET).check();
      List<Entry> entries = new ArrayList<>();
      try (Rows rows = csv.open()) {
        for (Row row = rows.next(); row != null; row = rows.next()) {
          entries.add(row.entry());
        }
      }
      return new Loaded(description, entries);
    }
  }

  private static CsvOptions parse(String options) {
    Map<String, String> given = new HashMap<>();
    Map<String, ColumnType> types = new HashMap<>();
    Matcher option = Pattern.compile("--(\\w+) (?:'(.*?)'(?= --|$)|(\\S+))").matcher(options);
    while (option.find()) {
      String text = requireNonNullElse(option.group(2), option.group(3)).replace("'\\''", "'");
      if (option.group(1).equals("type")) {
        String[] sides = text.split("=", 2);
        types.put(sides[0], ColumnType.valueOf(sides[1].toUpperCase(Locale.ROOT)));
      } else {
        given.put(option.group(1), text);
      }
    }
    String decimal = given.get("decimal");
    String encoding = given.get("encoding");
    String lines = given.get("lines");
    return new CsvOptions(
        new KeyPattern(given.getOrDefault("key", "{sku}")),
        given.get("value"),
        types,
        decimal == null ? null : DecimalMark.valueOf(decimal.toUpperCase(Locale.ROOT)),
        encoding == null ? null : Charset.forName(encoding),
        lines == null ? null : Lines.parse(lines),
        given.containsKey("empty") ? List.of(given.get("empty")) : List.of(),
        false);
  }
}
