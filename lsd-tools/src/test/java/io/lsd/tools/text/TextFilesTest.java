package io.lsd.tools.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.tools.text.TextFiles.Line;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  private static final String MARK = Character.toString(0xFEFF);

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void everyWayOfSavingGivesTheSameLines(String charset) throws IOException {
    for (String mark : List.of("", MARK)) {
      for (String newline : List.of("\n", "\r\n", "\r")) {
        for (String last : List.of("", newline)) {
          String text = mark + String.join(newline, "a = é", "", " \t", "  b 🔑 ") + last;
          Path file = Files.write(directory.resolve("file"), text.getBytes(charset));
          assertThat(TextFiles.lines(file))
              .containsExactly(new Line(1, "a = é"), new Line(4, "b 🔑"));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void charactersAndLineEndingsMaySpanReads(String charset) throws IOException {
    InputStream trickle =
        new ByteArrayInputStream((MARK + "🔑\r\né" + MARK + "\r\n").getBytes(charset)) {
          @Override
          public synchronized int read(byte[] target, int offset, int length) {
            return super.read(target, offset, 1);
          }
        };
    assertThat(readAll(trickle)).isEqualTo("🔑\né" + MARK + "\n");
  }

  @Test
  void emptyAndOneByteInputsAreText() throws IOException {
    assertThat(readAll(stream(new byte[0]))).isEmpty();
    assertThat(readAll(stream(MARK.getBytes(UTF_8)))).isEmpty();
    assertThat(readAll(stream(new byte[] {'x'}))).isEqualTo("x");
  }

  @Test
  void badByteIsReportedWithItsLineAfterAllThatCameBefore() {
    byte[] latin = ("good\r\n".repeat(10_000) + "café\n").getBytes(ISO_8859_1);
    StringWriter delivered = new StringWriter();
    assertThatThrownBy(() -> TextFiles.reader(stream(latin), "input").transferTo(delivered))
        .hasMessageStartingWith("input line 10001 is not valid UTF-8");
    assertThat(delivered.toString()).isEqualTo("good\n".repeat(10_000) + "caf");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void textCutInsideACharacterIsRefused(String charset) throws IOException {
    byte[] whole = "a\né".getBytes(charset);
    assertThatThrownBy(() -> readAll(stream(Arrays.copyOf(whole, whole.length - 1))))
        .hasMessageStartingWith("input line 2 is not valid " + charset);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-32LE", "UTF-32BE"})
  void utf32IsRefusedByName(String charset) {
    assertThatThrownBy(() -> readAll(stream((MARK + "a").getBytes(charset))))
        .hasMessageContaining("UTF-32");
  }

  @Test
  void lineFromAnOpenPipeArrivesAtOnce() throws IOException {
    try (PipedOutputStream out = new PipedOutputStream()) {
      var reader = new BufferedReader(TextFiles.reader(new PipedInputStream(out), "input"));
      out.write("a\n".getBytes(UTF_8));
      assertThat(reader.readLine()).isEqualTo("a");
    }
  }

  @Test
  void directoryAndHugeFileAreRefusedByName() throws IOException {
    assertThatThrownBy(() -> TextFiles.lines(directory))
        .hasMessageStartingWith(directory + ": is a directory");
    Path huge = Files.writeString(directory.resolve("huge"), "x".repeat((1 << 20) + 1));
    assertThatThrownBy(() -> TextFiles.lines(huge)).hasMessageStartingWith(huge + " has over");
  }

  private static InputStream stream(byte[] bytes) {
    return new ByteArrayInputStream(bytes);
  }

  private static String readAll(InputStream in) throws IOException {
    StringWriter text = new StringWriter();
    TextFiles.reader(in, "input").transferTo(text);
    return text.toString();
  }
}
