package io.lsd.cli;

import io.lsd.tools.csv.ColumnType;
import io.lsd.tools.csv.CsvOptions;
import io.lsd.tools.csv.CsvOptions.Lines;
import io.lsd.tools.csv.DecimalMark;
import io.lsd.tools.csv.KeyPattern;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options with which {@code lsd import} reads a CSV file. */
final class TableOptions {
  @Option(
      names = "--key",
      paramLabel = "PATTERN",
      description =
          "FILE is CSV, and each row gets this key. Write it as in the shell, with {column} for a part.")
  @Nullable String key;

  @Option(
      names = "--value",
      paramLabel = "COLUMN",
      description = "The column that is the value. By default it is a record of all columns.")
  @Nullable String value;

  @Option(
      names = "--type",
      paramLabel = "COLUMN=TYPE",
      description =
          "Read a column as text, integer, decimal, boolean, uuid, a date (dmy, mdy, ymd) or mixed; or skip it. May be repeated.")
  Map<String, ColumnType> types = new LinkedHashMap<>();

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma: the decimal mark, if the numbers do not show it.")
  @Nullable DecimalMark decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding, if it is neither Unicode nor Windows-1252.")
  @Nullable String encoding;

  @Option(
      names = "--lines",
      paramLabel = "FIRST[-LAST]",
      description = "The lines of the header and of the last row.")
  @Nullable String lines;

  @Option(
      names = "--empty",
      paramLabel = "WORD",
      description = "A cell with this text, such as n/a, is empty. May be repeated.")
  List<String> emptyWords = new ArrayList<>();

  @Option(
      names = "--skip-incomplete",
      description = "Leave out the rows in which a column of --key or --value is empty.")
  boolean skipIncomplete;

  /** Null if the file is not a table. */
  @Nullable CsvOptions toCsvOptions(CommandLine command) {
    if (key != null) {
      return new CsvOptions(
          parse(command, "--key", key, KeyPattern::new),
          value,
          types,
          decimal,
          encoding == null ? null : parse(command, "--encoding", encoding, TableOptions::charset),
          lines == null ? null : parse(command, "--lines", lines, Lines::parse),
          emptyWords,
          skipIncomplete);
    }
    if (value != null
        || !types.isEmpty()
        || decimal != null
        || encoding != null
        || lines != null
        || !emptyWords.isEmpty()
        || skipIncomplete) {
      throw new ParameterException(
          command, "a CSV file needs --key too, as in --key 'stock:{sku}' for a column named sku");
    }
    return null;
  }

  private static <T> T parse(
      CommandLine command, String option, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(command, option + " " + text + ": " + mistake.getMessage());
    }
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException(
          "there is no such encoding; try windows-1250, windows-1251, MacRoman, Shift_JIS or GBK",
          unknown);
    }
  }
}
