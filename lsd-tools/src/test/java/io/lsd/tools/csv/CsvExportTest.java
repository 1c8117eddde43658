package io.lsd.tools.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import io.lsd.tools.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CsvExportTest {
  private static final List<String> TRICKY =
      List.of(
          "=1+1",
          "+1",
          "-1",
          "@SUM(A1)",
          "\t=1",
          "\r=1",
          " =1",
          "＝1",
          "'=1",
          "''-",
          "'",
          "=\"007\"",
          "007",
          "12",
          "4,50",
          "1,234",
          "1.5",
          "true",
          "[x]",
          "[1]",
          "\"a\"",
          "",
          " ",
          "a ",
          "a;b",
          "a\nb",
          "a\r\nb",
          "\0",
          "e\u0301",
          "#N/A",
          "1.23457E+12",
          "Total",
          "_key");

  @TempDir static Path directory;
  private static LocalCluster cluster;
  private static Database db;

  private record Table(String text, String importOptions) {}

  @BeforeAll
  static void start() {
    cluster = LocalCluster.start(directory, "occ-lsd", 2);
    db = Lsd.connect(cluster.addresses());
  }

  @AfterAll
  static void stop() {
    db.close();
    cluster.close();
  }

  @Test
  void recordsAreSpreadOverColumns() throws IOException {
    Value mug =
        Value.record(Map.of("name", "Mug, large", "price", new BigDecimal("4.50"), "zip", "10115"));
    List<Entry> entries =
        List.of(
            new Entry(Key.of("debt"), Value.of(-5)),
            new Entry(Key.of("note"), Value.of("=1+1")),
            new Entry(Group.of("shop", 7).key("stock", "mug"), mug));

    assertThat(export(entries, DecimalMark.POINT))
        .isEqualTo(
            new Table(
                """
                \uFEFF_key,_value,name,price,zip\r
                debt,-5,,,\r
                note,'=1+1,,,\r
                shop:7/stock:mug,,"Mug, large",4.50,10115\r
                """,
                "--key '{_key}' --type zip=text"));
    assertThat(export(entries, DecimalMark.COMMA).text()).contains(";;Mug, large;4,50;10115");
  }

  @Test
  void noTextIsRunOrChanged() throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (String text : TRICKY) {
      Key key = Group.pinned(3).key(text);
      entries.add(new Entry(key, Value.of(text)));
      entries.add(new Entry(Key.of(-1, text), Value.record(Map.of("f" + entries.size(), text))));
      entries.add(new Entry(Key.of(text), Value.record(Map.of(text, 1))));
    }

    assertComesBack(entries);
    try (CsvReader<CsvRecord> rows =
        CsvReader.builder().ofCsvRecord(export(entries, DecimalMark.POINT).text())) {
      assertThat(rows.stream().flatMap(row -> row.getFields().stream()))
          .contains("'=1+1", "'@SUM(A1)")
          .noneMatch(cell -> cell.matches("(?s)[\t\r].*|\\s*[-=+@＝].*"));
    }
  }

  @Test
  void anyEntriesComeBack() throws IOException {
    Map<Key, Entry> entries = new TreeMap<>();
    Samples.entries().sampleStream().limit(300).forEach(entry -> entries.put(entry.key(), entry));

    assertComesBack(List.copyOf(entries.values()));
    assertComesBack(Samples.extremes());
  }

  @Test
  void numberOfColumnsIsBounded() throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (int row = 0; row < 12; row++) {
      Map<String, Integer> fields = new HashMap<>();
      for (int field = 0; field < 100; field++) {
        fields.put("user" + row + "_" + field, field);
      }
      entries.add(new Entry(Key.of(row), Value.record(fields)));
    }

    assertComesBack(entries);
    String header = export(entries, DecimalMark.POINT).text().lines().findFirst().orElseThrow();
    assertThat(header.split(",", -1)).hasSize(2 + CsvExport.MAX_FIELD_COLUMNS);
  }

  @Test
  void emptyStoreComesBack() throws IOException {
    assertComesBack(List.of());
  }

  private static void assertComesBack(List<Entry> entries) throws IOException {
    for (DecimalMark mark : DecimalMark.values()) {
      Table table = export(entries, mark);
      assertThat(Tables.load(table.text(), table.importOptions()).entries())
          .containsExactlyInAnyOrderElementsOf(entries);
    }
  }

  private static Table export(List<Entry> entries, DecimalMark mark) throws IOException {
    db.execute(
        tx -> {
          tx.deleteRange(KeyRange.all());
          entries.forEach(entry -> tx.write(entry.key(), entry.value()));
        });
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    CsvExport export = new CsvExport(db, KeyRange.all(), mark, Tables.QUIET);
    assertThat(export.writeTo(out)).isEqualTo(entries.size());
    return new Table(out.toString(UTF_8), export.importOptions());
  }
}
