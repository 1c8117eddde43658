package io.lsd.internal.data;

import io.lsd.api.Limits;
import java.util.Arrays;

/** Checks that bytes from outside are the canonical encoding of a value within the limits. */
final class ValueValidation {
  /** More than the largest decimal needs; it keeps a huge number from being parsed at all. */
  private static final int MAX_DECIMAL_BYTES = Limits.DECIMAL_DIGITS;

  private ValueValidation() {}

  /** Validates one value that lies inside {@code depth} lists or records. */
  static void validate(byte[] bytes, int from, int to, int depth) {
    ByteReader in = new ByteReader(bytes, from, to);
    int tag = in.get();
    int size = to - from - 1;
    switch (tag) {
      case EncodedValue.BOOLEAN -> expect(size == 1 && in.get() <= 1, "boolean");
      case EncodedValue.LONG -> expect(size == Long.BYTES, "integer");
      case EncodedValue.DECIMAL -> {
        expect(size > 2 && size < MAX_DECIMAL_BYTES, "decimal");
        EncodedValue decimal = new EncodedValue(Arrays.copyOfRange(bytes, from, to));
        expect(EncodedValue.of(decimal.asDecimal()).equals(decimal), "decimal");
      }
      case EncodedValue.STRING -> Text.validate(bytes, from + 1, to);
      case EncodedValue.BYTES -> {}
      case EncodedValue.LIST, EncodedValue.RECORD ->
          validateMembers(bytes, in, tag == EncodedValue.RECORD, depth + 1);
      default -> throw new MalformedException("a value has the unknown tag " + tag);
    }
  }

  private static void validateMembers(byte[] bytes, ByteReader in, boolean named, int depth) {
    Limit.NESTING_DEPTH.check(depth);
    int lastFrom = -1;
    int lastTo = -1;
    while (in.hasMore()) {
      if (named) {
        int from = in.skipSized();
        int to = in.position();
        Text.validate(bytes, from, to);
        expect(
            lastFrom < 0 || Arrays.compareUnsigned(bytes, lastFrom, lastTo, bytes, from, to) < 0,
            "record: its names must ascend");
        lastFrom = from;
        lastTo = to;
      }
      validate(bytes, in.skipSized(), in.position(), depth);
    }
  }

  private static void expect(boolean valid, String what) {
    if (!valid) {
      throw new MalformedException("a value is not a well-formed " + what);
    }
  }
}
