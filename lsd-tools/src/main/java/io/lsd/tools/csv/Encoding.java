package io.lsd.tools.csv;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.lsd.tools.backup.Source;
import io.lsd.tools.text.TextFiles;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The character set of a file.
 *
 * @param description its name, with a word to check it by if it is assumed
 */
record Encoding(Charset charset, String description) {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final int MAX_WORD_CHARS = 60;
  private static final String BETWEEN_WORDS = " \u00A0\t\n,;|\"";

  /** What other encodings look like in Windows-1252, and Western words do not. */
  private static final Pattern GARBLED =
      Pattern.compile(
          "\\P{ASCII}{4}|\\p{Ll}[\\p{Lu}&&\\P{ASCII}]|\\p{L}[‚ƒ„”†‡ˆ‰‹›˜¡¢£¤¥¦§¨¬¯±³¶¸¹¼½¾¿÷]\\p{L}");

  /** A byte-order mark decides, then what was given, then the whole content. */
  static Encoding of(Source source, @Nullable Charset given) throws IOException {
    try {
      Charset known = byFirstBytes(source, given);
      if (known != null) {
        return named(known);
      }
      try (InputStream in = source.read()) {
        return isUtf8(in) ? named(UTF_8) : western(source);
      }
    } catch (EOFException | ZipException damage) {
      throw new IOException(source.name() + ": the gzip data is damaged or cut short", damage);
    }
  }

  Reader open(Source source) throws IOException {
    return TextFiles.reader(source.read(), source.name(), charset);
  }

  private static Encoding named(Charset charset) {
    return new Encoding(charset, charset.name());
  }

  private static @Nullable Charset byFirstBytes(Source source, @Nullable Charset given)
      throws IOException {
    String start;
    try (InputStream in = source.read()) {
      start = HexFormat.of().formatHex(in.readNBytes(4));
    }
    if (start.equals("504b0304") || start.equals("d0cf11e0")) {
      throw new IOException(
          source.name() + " is a workbook or an archive, not text; save the sheet as CSV");
    }
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("efbbbf")) {
      return UTF_8;
    }
    if (start.startsWith("fffe") || (given == null && start.startsWith("00", 2))) {
      return UTF_16LE;
    }
    return start.startsWith("feff") || (given == null && start.startsWith("00")) ? UTF_16BE : given;
  }

  private static boolean isUtf8(InputStream in) throws IOException {
    try {
      new InputStreamReader(in, UTF_8.newDecoder()).transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException malformed) {
      return false;
    }
  }

  /** Windows-1252 decodes nearly any bytes, so each word that is not ASCII has to look right. */
  private static Encoding western(Source source) throws IOException {
    Cell example = null;
    try (Reader in = new BufferedReader(named(WESTERN).open(source))) {
      StringBuilder word = new StringBuilder();
      long line = 1;
      for (int next = 0; next >= 0; line += next == '\n' ? 1 : 0) {
        next = in.read();
        if (next >= 0 && BETWEEN_WORDS.indexOf(next) < 0 && word.length() < MAX_WORD_CHARS) {
          word.append((char) next);
          continue;
        }
        if (word.chars().anyMatch(letter -> letter > Byte.MAX_VALUE)) {
          Cell found = new Cell(line, word.toString());
          if (isUtf8(new ByteArrayInputStream(found.text().getBytes(WESTERN)))) {
            // A mix of the two. Reading it as UTF-8 names the first line that is not.
            return named(UTF_8);
          }
          refuseGarbled(found);
          example = requireNonNullElse(example, found);
        }
        word.setLength(0);
      }
    }
    String check = example == null ? "" : " (" + example.place() + "; if wrong, pass --encoding)";
    return new Encoding(WESTERN, "taken for Windows-1252" + check);
  }

  private static void refuseGarbled(Cell word) {
    if (GARBLED.matcher(word.text()).find()) {
      throw new Refusal(
          word.line(),
          "the file is not UTF-8, and in Windows-1252 it would read "
              + Cells.quoted(word.text())
              + "; save it as UTF-8, or name its encoding, as in --encoding windows-1251");
    }
  }
}
