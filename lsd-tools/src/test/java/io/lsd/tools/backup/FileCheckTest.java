package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileCheckTest {
  private static final String EXPORT = VersionOne.TEXT;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void exportThatAnEditorSavedAgainIsStillWhole(String charset) throws IOException {
    String resaved = EXPORT.replace("\n", " \r\n\r\n").strip();
    assertThat(Backups.check(resaved.getBytes(charset), false)).isEqualTo(4);
    assertThat(Backups.check(gzip(("\ufeff" + resaved).getBytes(charset)), false)).isEqualTo(4);
  }

  @Test
  void exportCutAtAnyByteIsRefused() throws IOException {
    byte[] text = EXPORT.strip().getBytes(UTF_8);
    for (byte[] whole : List.of(text, gzip(text))) {
      for (int length = 0; length < whole.length; length++) {
        byte[] cut = Arrays.copyOf(whole, length);
        assertThatThrownBy(() -> Backups.check(cut, false))
            .isInstanceOf(IOException.class)
            .hasMessageMatching("file (line \\d|is cut short|is empty).*");
      }
    }
  }

  @Test
  void damageIsNamed() throws IOException {
    refused(EXPORT.replace("19.90", "19.99"), false, "line 6: the checksum does not match");
    refused(EXPORT.replaceFirst(".*slot.*\n", ""), false, "counts 4 entries but the file has 3");
    refused(EXPORT.replaceFirst(".*\n", ""), false, "line 1: this is not the header");
    refused(EXPORT.replace("\"version\":1", "\"version\":3"), false, "use a newer lsd");
    refused(EXPORT + EXPORT, false, "line 7: more follows the trailer");
    byte[] zipped = gzip(EXPORT.getBytes(UTF_8));
    zipped[zipped.length - 6] ^= 1;
    assertThatThrownBy(() -> Backups.check(zipped, false)).hasMessageContaining("gzip data is dam");
  }

  @Test
  void plainDoesNotLetATruncatedExportThrough() {
    refused(EXPORT.substring(0, EXPORT.indexOf("{\"entries")), true, "line 1: this is an export's");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [1]                                           | must be one JSON object
          {"key":["a"],"value":1},                      | not valid JSON at column
          {"key":["a"],"value":1} {}                    | put each on its own line
          {"key":["a"],                                 | spread over several lines
          {key:["a"],"value":1}                         | not valid JSON at column 2
          {"key":"a","value":1}                         | must be a list of parts
          {"key":[1.5],"value":1}                       | must be a string, an integer
          {"key":["a"]}                                 | has no "value"
          {"key":["a"],"value":null}                    | null cannot be stored
          {"key":["a"],"value":1,"value":2}             | "value" is there twice
          {"Key":["a"],"value":1}                       | has no field "Key"
          {"group":[],"slot":1,"key":[],"value":1}      | not both
          {"slot":4096,"key":[],"value":1}              | from 0 to 4095
          {"slot":4294967297,"key":[],"value":1}        | from 0 to 4095
          {"key":[],"value":9223372036854775808}        | not a 64-bit integer
          {"key":[],"value":1e1000}                     | limit of 1,000 digits
          {"key":[],"value":"\\ud800"}                  | half a surrogate pair
          {"key":[],"value":{"$decimal":"1,5"}}         | not a decimal
          {"key":[],"value":{"$bytes":"!"}}             | not Base64
          {"key":[],"value":{"$bytes":"","a":1}}        | the only field
          {"key":[],"value":{"$ref":"a"}}               | double the $
          {"key":[{"$uuid":"1-2-3-4-5"}],"value":1}     | not a UUID
          {"key":[],"value":1,"expires":1900000000}     | must be a time with its offset
          {"key":[],"value":1,"expires":"2030-01-31"}   | is not a time with its offset
          {"key":[],"value":1,"expires":"2030-01-31T12:00:00"}  | is not a time with its offset
          {"key":[],"value":1,"expires":"2030-02-31T12:00:00Z"} | is not a time with its offset
          {"key":[],"value":1,"expires":"1969-01-31T12:00:00Z"} | in the years 1970 to 9999
          {"key":[],"value":1,"action":{"$bytes":""}}           | but no "expires"
          {"key":[],"value":1,"expires":"2030-01-31T12:00Z","action":"put"} | must be the $bytes
          {"key":[],"value":1,"expires":"2030-01-31T12:00Z","action":{"$bytes":""}} | cannot be read
          {"value":2, "key":[0]}                        | has the same key as line 1
          """)
  void badEntryIsRefusedWithItsLine(String line, String reason) {
    assertThatThrownBy(
            () -> Backups.check((Backups.numbered(2) + "\n" + line).getBytes(UTF_8), true))
        .hasMessageStartingWith("file line 4")
        .hasMessageContaining(reason);
  }

  @Test
  void oneMoreThanEachLimitIsRefused() {
    String entry = "{\"key\":[\"%s\"],\"value\":%s}";
    refused(entry.formatted("k".repeat(Limits.KEY_BYTES + 1), 1), true, "line 1: a key exceeds");
    String large = '"' + "v".repeat(Limits.VALUE_BYTES + 1) + '"';
    refused(entry.formatted("k", large), true, "line 1: a value exceeds");
    refused(entry.formatted("k", "[".repeat(65) + "]".repeat(65)), true, "64 levels");
    refused(entry.formatted("k", "[".repeat(100_000)), true, "64 levels");
    refused("x".repeat(17 << 20), true, "line 1 is longer than");
  }

  @Test
  void earliestDuplicateIsFoundAcrossBuckets() throws IOException {
    try (Duplicates duplicates = new Duplicates(7)) {
      for (int line = 1; line <= 200; line++) {
        duplicates.add(new Row(new Entry(Key.of(line % 100), Value.of(line)), null, line, 0));
      }
      assertThat(duplicates.find()).contains(new Duplicates.Pair(1, 101));
    }
  }

  private static void refused(String file, boolean plain, String reason) {
    assertThatThrownBy(() -> Backups.check(file.getBytes(UTF_8), plain))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(reason);
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(content);
    }
    return zipped.toByteArray();
  }
}
