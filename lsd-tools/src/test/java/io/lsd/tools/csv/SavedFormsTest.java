package io.lsd.tools.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import java.io.IOException;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table gives the same entries however it was saved, or is refused with its line. */
class SavedFormsTest {
  private static final String CLEAN =
      """
      sku,name,count,unit_price,active
      K-1,Théière €,10,19.90,true
      007,"Mug, large",1500,1234.50,false
      """;

  private static final List<Entry> ENTRIES =
      List.of(
          item("K-1", "Théière €", 10, "19.90", true),
          item("007", "Mug, large", 1500, "1234.50", false));

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void encodingAndLineEndsChangeNothing(String charset) throws IOException {
    for (String lineEnd : List.of("\n", "\r\n", "\r")) {
      String table = CLEAN.replace("\n", lineEnd);
      assertThat(Tables.load(table.getBytes(charset), "").entries()).isEqualTo(ENTRIES);
      if (charset.startsWith("UTF")) {
        byte[] marked = ("\uFEFF" + table.strip()).getBytes(charset);
        assertThat(Tables.load(marked, "--encoding GBK").entries()).isEqualTo(ENTRIES);
      }
    }
  }

  static Stream<String> forms() {
    String german =
        """
        SKU;Name;Count;Unit Price;Active
        K-1;Théière €;10;19,90;WAHR
        007;Mug, large;1500;1.234,50;FALSCH
        """;
    return Stream.of(
        german,
        german.replace(';', '\t'),
        german.replace(';', '|').replace("1.234", "1\u202F234").replace("1500", "1\u00A0500"),
        german.replace("19,90", "19.90").replace("1.234,50", "1'234.50"),
        "sep=~\n" + german.replace(';', '~'),
        "Stock, by warehouse;;;;\n;;;;\n" + german + ";;;;\n;;;;\n",
        "SKU\n\"Main\" list; 5\" sizes\n# saved today\n\n" + CLEAN,
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replaceAll("(true|false)\n", "$1,\n"),
        CLEAN.replace("\n", "\n  \n\n") + "\u001A",
        CLEAN.replace("sku,name", " Sku\u00A0,\"NAME \"").replace("true", "TRUE"),
        CLEAN.replace("007,", " 007 , ").replace(",10,", ",\" 10\",").replace("€", "€ "),
        CLEAN.replace("007", "=\"007\"").replace("19.90", "1.990E+01"),
        CLEAN.replace("19.90", "\"19,90\"").replace("1234.50", "\"1234,50\""),
        CLEAN.replace("1234.50", "\"1,234.50\""),
        Normalizer.normalize(CLEAN, Normalizer.Form.NFD));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void formChangesNothing(String table) throws IOException {
    assertThat(Tables.load(table, "").entries()).isEqualTo(ENTRIES);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251, Чайник",
    "Shift_JIS,    やかん",
    "GBK,          水壶",
    "x-MacRoman,   Café",
    "IBM850,       Käse",
    "windows-1250, Masło",
  })
  void otherEncodingHasToBeNamed(String charset, String name) throws IOException {
    byte[] table = ("sku,name\n1,Mug\n2," + name).getBytes(charset);

    assertThatThrownBy(() -> Tables.load(table, "")).hasMessageMatching("file line 3.* UTF-8.*");
    assertThat(Tables.load(table, "--value name --encoding " + charset).values())
        .containsExactly(Value.of("Mug"), Value.of(name));
  }

  @Test
  void oneBadByteDoesNotGarbleTheRest() {
    byte[] table = (CLEAN + "x,x,1,1,true").getBytes(UTF_8);
    table[table.length - 1] = (byte) 0xE9;

    assertThatThrownBy(() -> Tables.load(table, "")).hasMessageContaining("4 is not valid UTF-8");
  }

  @Test
  void assumptionsAreShown() throws IOException {
    assertThat(Tables.load(("Stock\n" + CLEAN).getBytes("windows-1252"), "").description())
        .contains("2 rows under the header on line 2", "Windows-1252 (line 3 has \"Théière\"")
        .containsPattern("count +integer\n +unit_price +decimal\n +active +boolean")
        .endsWith("The first key is K-1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sku,name/a,b/c                 | line 3: the row has 1 cell, but the header on line 1 has 2
          sku,name/a,Mug, large          | line 2: the row has 3 cells
          sku,name,/a,Mug, large         | line 2: the row has 3 cells
          sku,name,note/a,Mug, big,/b,c, | line 2: the row has 4 cells
          title//sku,name/a,"b/c"/d,e,f  | line 6: the row has 3 cells
          sku,name/b,x/a,x/ b ,x         | line 4 has the same key as line 2
          sku,name/a,x/,y                | line 3: column sku is empty
          sku,name/a,"x/b,y              | line 2: a quote is opened and never closed
          sku,name/a,"x/b,"y"            | line 2: a quoted cell goes on after its closing quote
          sku,name/a,x/sku,name/b,y      | line 3: the header is there again
          sku,Name,NAME/a,x,y            | line 1: columns 2 and 3 are both named "name"
          Stock/code;name/a;x            | line 2: there is no column "sku", only code, name
          sku,n/a,1/b,2//Total,3         | line 5: "Total" looks like a row of totals; pass --lines 1-3
          sku,kg/-,kg/1,2.5/2,3          | line 2: this looks like units
          sku/1001.0/1002.0              | line 2: "1001.0" in column sku may be an integer or a code
          {"key":["a"],"value":1}        | is JSON, not CSV
          / /                           | is empty
          PK\3\4zip                      | is a workbook
          """)
  void badTableIsRefusedWithItsLine(String table, String reason) {
    assertThatThrownBy(() -> Tables.load(table.replace('/', '\n'), ""))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("file " + reason);
  }

  @Test
  void linesChooseTheTable() throws IOException {
    String sheet = "sku,all\nsku,n\na,1\ntotal,1\n\"Signed\" by";

    assertThat(Tables.load(sheet, "--lines 2-3").keys()).containsExactly(Key.of("a"));
    assertThat(Tables.load(sheet, "--lines 2-4").keys()).hasSize(2);
  }

  @Test
  void recordHasTheCellsThatAreFilled() throws IOException {
    String table = ",sku,inStock,note,old\r\n0,a,,\" two\r\n\"\"lines\"\" \",x\r\n";

    assertThat(Tables.load(table, "--type OLD=skip").values())
        .containsExactly(
            Value.record(Map.of("column1", 0, "sku", "a", "note", " two\n\"lines\" ")));
    assertThat(Tables.load("sku,inStock\na,5\"", "").values())
        .containsExactly(Value.record(Map.of("sku", "a", "inStock", "5\"")));
    assertThatThrownBy(() -> Tables.load(table, "--value instock"))
        .hasMessageStartingWith("file line 2: column inStock is empty");
  }

  @Test
  void cellBeyondTheLimitsIsRefused() {
    String rows = "sku,name\na,b\nc,";

    assertThatThrownBy(() -> Tables.load(rows + "x".repeat(Limits.VALUE_BYTES + 1), ""))
        .hasMessageStartingWith("file line 3: a value exceeds");
    assertThatThrownBy(() -> Tables.load(rows + '"' + "x".repeat(9 << 20), ""))
        .hasMessageStartingWith("file line 3: the row is longer");
  }

  private static Entry item(String sku, String name, long count, String price, boolean active) {
    Map<String, ?> fields =
        Map.of(
            "sku",
            sku,
            "name",
            name,
            "count",
            count,
            "unit_price",
            new BigDecimal(price),
            "active",
            active);
    return new Entry(Key.of(sku), Value.record(fields));
  }
}
