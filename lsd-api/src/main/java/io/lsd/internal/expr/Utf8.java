package io.lsd.internal.expr;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.EvaluationException;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The string operators, on the encoded bytes: decoding a large operand would cost far more. */
final class Utf8 {
  /** The text begins after the value's tag. */
  private static final int START = 1;

  private Utf8() {}

  private static byte[] bytes(EncodedValue text) {
    return text.as(Value.Type.STRING).bytes();
  }

  private static boolean beginsCodePoint(byte next) {
    return (next & 0xc0) != 0x80;
  }

  static int length(EncodedValue text) {
    byte[] bytes = bytes(text);
    return codePoints(bytes, START, bytes.length);
  }

  private static int codePoints(byte[] bytes, int from, int to) {
    ByteBuffer words = ByteBuffer.wrap(bytes);
    int count = 0;
    int index = from;
    for (; index + Long.BYTES <= to; index += Long.BYTES) {
      long word = words.getLong(index);
      // A byte that continues a code point has its top bit set, and the next one clear.
      count += Long.BYTES - Long.bitCount(word & ~(word << 1) & 0x8080808080808080L);
    }
    for (; index < to; index++) {
      count += beginsCodePoint(bytes[index]) ? 1 : 0;
    }
    return count;
  }

  static EncodedValue substring(EncodedValue text, long begin, long end) {
    byte[] bytes = bytes(text);
    if (begin < 0 || end < begin) {
      throw new EvaluationException("the range " + begin + " to " + end + " is not valid");
    }
    int from = skip(bytes, START, begin);
    int to = skip(bytes, from, end - begin);
    return EncodedValue.of(new String(bytes, from, to - from, UTF_8));
  }

  /** The index after this many code points, or the end. */
  private static int skip(byte[] bytes, int from, long count) {
    int index = from;
    long left = count;
    while (left > 0 && index < bytes.length) {
      int next = index + (int) Math.min(left, bytes.length - index);
      left -= codePoints(bytes, index, next);
      index = next;
    }
    while (index < bytes.length && !beginsCodePoint(bytes[index])) {
      index++;
    }
    return index;
  }

  static boolean startsWith(EncodedValue text, EncodedValue prefix) {
    byte[] whole = bytes(text);
    byte[] start = bytes(prefix);
    return start.length <= whole.length
        && Arrays.equals(whole, 0, start.length, start, 0, start.length);
  }

  /**
   * Knuth-Morris-Pratt, because the JDK's search is quadratic at worst and would stall a server.
   */
  static boolean contains(EncodedValue text, EncodedValue wanted) {
    byte[] whole = bytes(text);
    byte[] tagged = bytes(wanted);
    byte[] part = Arrays.copyOfRange(tagged, START, tagged.length);
    int[] fallback = new int[part.length + 1];
    for (int i = 1, matched = 0; i < part.length; i++) {
      matched = advance(part, fallback, matched, part[i]);
      fallback[i + 1] = matched;
    }
    int matched = 0;
    for (int i = START; i < whole.length && matched < part.length; i++) {
      matched = advance(part, fallback, matched, whole[i]);
    }
    return matched == part.length;
  }

  private static int advance(byte[] part, int[] fallback, int matched, byte next) {
    int length = matched;
    while (length > 0 && part[length] != next) {
      length = fallback[length];
    }
    return part[length] == next ? length + 1 : 0;
  }
}
