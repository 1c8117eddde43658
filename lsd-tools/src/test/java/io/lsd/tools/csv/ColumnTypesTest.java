package io.lsd.tools.csv;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Group;
import io.lsd.api.Value;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnTypesTest {
  /** The cells of one column, the options, and its values: text is in quotes, d ends a decimal. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          10 -3 −4 0                    |                   | 10 -3 -4 0
          10 4.50 .5 +1.5               |                   | 10d 4.50d 0.5d 1.5d
          12 007                        |                   | "12" "007"
          12 abc                        |                   | "12" "abc"
          1,234 abc                     |                   | "1,234" "abc"
          9223372036854775807           |                   | 9223372036854775807
          1 9223372036854775808         |                   | "1" "9223372036854775808"
          +4915112345678                |                   | "+4915112345678"
          12E3 5                        |                   | "12E3" "5"
          192.168.100.200               |                   | "192.168.100.200"
          1.5E-3 2E+02                  |                   | 0.0015d 200d
          1.234 2.500                   |                   | 1.234d 2.500d
          1,234 4,5                     |                   | 1.234d 4.5d
          1,234 1,234,567 12,34,567     |                   | 1234 1234567 1234567
          1.234 1.234,5                 |                   | 1234d 1234.5d
          0,125                         |                   | 0.125d
          True FALSE                    |                   | true false
          yes no                        |                   | "yes" "no"
          2024-01-31 01/02/2024         |                   | "2024-01-31" "01/02/2024"
          $5 15%                        |                   | "$5" "15%"
          '=1+1 't '-                   |                   | "=1+1" "'t" "-"
          5 '-2 '-1,000,000             |                   | 5 -2 -1000000
          '-2,50 '+1,5                  |                   | -2.50d 1.5d
          '-2 abc '+4930123             |                   | "-2" "abc" "+4930123"
          '0042 7 '42 '007-A '1-2       |                   | "0042" "7" "42" "007-A" "1-2"
          '70s ''42 '00s                |                   | "'70s" "''42" "'00s"
          '0042 '-2                     | --type x=integer  | 42 -2
          '0042 '-2                     | --type x=text     | "0042" "-2"
          5 (2) 3- １２                  | --type x=integer  | 5 -2 -3 12
          ($1,234.50) 4.50- －１．５      | --type x=decimal  | -1234.50d -4.50d -1.5d
          2 2- (1)                      |                   | "2" "2-" "(1)"
          '1.2.2024                     | --type x=dmy      | "2024-02-01"
          '-2 -2                        | --type x=mixed    | "-2" -2
          1,234                         | --decimal point   | 1234
          1,234                         | --decimal comma   | 1.234d
          1,234 #N/A true               | --type x=text     | "1,234" "#N/A" "true"
          007 12.0 +5                   | --type x=integer  | 7 12 5
          $1,234.50 -$5 5               | --type x=decimal  | 1234.50d -5d 5d
          1.23457E+12                   | --type x=decimal  | 1234570000000d
          Yes n 1 false                 | --type x=boolean  | true false true false
          1.2.2024 3-Mar-2024           | --type x=dmy      | "2024-02-01" "2024-03-03"
          1/2/2024 2024-03-04           | --type x=mdy      | "2024-01-02" "2024-03-04"
          1 1.0 '1 007 true a           | --type x=mixed    | 1 1.0d "1" "007" true "a"
          """)
  void columnIsReadAsAWhole(String cells, @Nullable String options, String expected)
      throws IOException {
    assertThat(load(cells, options).values())
        .isEqualTo(Stream.of(expected.split(" ")).map(ColumnTypesTest::value).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          5 1,234          |                  | 3 | pass --decimal point to read 1234, --decimal comma to read 1.234
          19.90 1,234      |                  | 3 | is ambiguous
          1.234 4,50       |                  | 2 | is ambiguous
          19.90 4,50       |                  | 3 | disagrees about the decimal mark, as line 2 has "19.90"
          4,50             | --decimal point  | 2 | is not a number with a decimal point
          A-1 1.23457E+12  |                  | 3 | a spreadsheet has rounded
          1,23457E+12      | --type x=integer | 2 | a spreadsheet has rounded
          5 #DIV/0!        |                  | 3 | is a spreadsheet's error
          5 n/a            | --type x=decimal | 3 | is not a number; correct it, or pass --empty n/a or
          (-2)             | --type x=integer | 2 | is not a number
          5 '-             | --empty -        | 3 | --skip-incomplete
          $5 5€            | --type x=decimal | 3 | is not in $
          1.5              | --type x=integer | 2 | is not a 64-bit integer
          maybe            | --type x=boolean | 2 | is not true, false
          31/01/2024       | --type x=mdy     | 2 | is not a date in the order mdy
          31/01/24         | --type x=dmy     | 2 | a year of four digits
          [1,2             | --type x=mixed   | 2 | is not a value in JSON
          4,50             | --type x=mixed   | 2 | pass --decimal comma
          """)
  void doubtIsRefusedWithItsLine(String cells, @Nullable String options, int line, String reason) {
    assertThatThrownBy(() -> load(cells, options))
        .hasMessageStartingWith("file line " + line + ": ")
        .hasMessageContainingAll("column x", reason);
  }

  @Test
  void pointBeforeThreeDigitsDependsOnTheRestOfTheFile() throws IOException {
    assertThat(Tables.load("sku;x;y\na;1.234;1.5", "").values().get(0).field("x"))
        .isEqualTo(value("1.234d"));
    for (String table : List.of("sku;x\na;1.234", "sku,x,y\na,1.234,\"1,5\"")) {
      assertThatThrownBy(() -> Tables.load(table, "")).hasMessageContaining("is ambiguous");
    }
  }

  @Test
  void surprisingTextIsExplained() throws IOException {
    assertThat(load("5 6 n/a", null).description()).contains("because line 4 has \"n/a\"");
    assertThat(load("5 007", null).description()).contains("because line 3 has \"007\"");
    assertThat(load("5 - n/a", null).description()).contains("pass --empty=- --empty n/a");
    assertThat(load("5 (2) 3-", null).description()).contains("--type x=integer reads", "-2");
    assertThat(load("１．５", null).description()).contains("--type x=decimal reads", "1.5");
    assertThat(load("true n/a", null).description()).contains("pass --empty n/a");
    assertThat(load("5 '0042", null).description()).doesNotContain("--empty");
    assertThat(load("'A-1", null).description()).contains("whose apostrophe stays");
    assertThat(load("$5", null).description()).contains("--type x=decimal");
    assertThat(load("1/2/2024 1/31/2024", null).description()).contains("--type x=mdy");
  }

  @Test
  void inOurOwnExportAnApostropheOnlyGuardsText() throws IOException {
    Value record = Tables.load("_key,a,b\nk,'-2,'0042", "--key {_key}").values().get(0);

    assertThat(List.of(record.field("a"), record.field("b")))
        .containsExactly(Value.of("-2"), Value.of("'0042"));
  }

  @Test
  void keyPartsAreThoseOfTheShell() throws IOException {
    UUID id = new UUID(1, 2);
    String table = "Shop No,sku,id,size,x\n7,007," + id + ",1.10,\"1,234\"";

    assertThat(Tables.load(table, "--key 'shop:{shop no}/{SKU}:{id}:{size}' --value sku").keys())
        .containsExactly(Group.of("shop", 7).key("007", id, "1.10"));
    assertThat(Tables.load(table, "--key '@3/(\"a:b\", \"{shop_no}\")' --value sku").keys())
        .containsExactly(Group.pinned(3).key("a:b", "7"));
    assertThatThrownBy(() -> Tables.load(table, "--key {size} --type size=decimal"))
        .hasMessageContaining("does not go with a column of the key");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"stock", "item-{sku}", "{a}{b}", "\"item-{sku}\"", "a:{sku", "{a} b", "{a}:$b"})
  void badPatternIsRefusedWithAnExample(String pattern) {
    assertThatThrownBy(() -> new KeyPattern(pattern)).hasMessageEndingWith("'shop:7/stock:{sku}'");
  }

  private static Tables.Loaded load(String cells, @Nullable String options) throws IOException {
    StringBuilder table = new StringBuilder("sku,x");
    for (String cell : cells.split(" ", -1)) {
      table.append("\n%s,\"%s\"".formatted(table.length(), cell));
    }
    return Tables.load(table.toString(), "--value x " + requireNonNullElse(options, ""));
  }

  private static Value value(String text) {
    if (text.startsWith("\"")) {
      return Value.of(text.substring(1, text.length() - 1));
    }
    if (text.endsWith("d")) {
      return Value.of(new BigDecimal(text.substring(0, text.length() - 1)));
    }
    return text.endsWith("e") ? Value.of(text.equals("true")) : Value.of(Long.parseLong(text));
  }
}
