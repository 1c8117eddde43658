package io.lsd.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/** Strings as strict UTF-8, and as literals that are safe to print. */
public final class Text {
  private static final int EXCERPT_CODE_POINTS = 100;

  private Text() {}

  /** The JDK would store half a surrogate pair as a question mark; this refuses it. */
  public static byte[] encode(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
          throw new IllegalArgumentException("a string has half a surrogate pair at index " + i);
        }
        i++;
      }
    }
    return text.getBytes(UTF_8);
  }

  static void validate(byte[] bytes, int from, int to) {
    int first = from;
    while (first < to && bytes[first] >= 0) {
      first++;
    }
    if (first < to) {
      try {
        UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, first, to - first));
      } catch (CharacterCodingException e) {
        throw new MalformedException("a string is not valid UTF-8");
      }
    }
  }

  /** A key part or scalar as it would be typed, with no raw control character. */
  static String literal(Object value) {
    if (value instanceof byte[] bytes) {
      return "0x" + HexFormat.of().formatHex(bytes);
    }
    if (!(value instanceof String text)) {
      return value.toString();
    }
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
      }
    }
    return out.append('"').toString();
  }

  /** The start of a string, quoted for an error message. */
  public static String excerpt(String text) {
    return text.codePointCount(0, text.length()) <= EXCERPT_CODE_POINTS
        ? literal(text)
        : literal(text.substring(0, text.offsetByCodePoints(0, EXCERPT_CODE_POINTS))) + "...";
  }

  static String tuple(List<Object> parts) {
    return parts.stream().map(Text::literal).collect(Collectors.joining(", ", "(", ")"));
  }
}
