package io.lsd.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.Key;
import io.lsd.api.Lazy;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The encoding of one key part. The bytes sort as the parts do, and none begins with 0xff. */
public final class KeyParts {
  private static final int BYTES = 0x10;
  private static final int STRING = 0x20;

  /** The tag of zero. An integer of n bytes has this plus n, or minus n if it is negative. */
  private static final int ZERO = 0x38;

  private static final int UNIQUE_ID = 0x50;
  private static final int UNIQUE_ID_BYTES = 16;

  /** Follows a zero byte inside a string, to tell it from the zero that ends the string. */
  private static final int ESCAPE = 0xff;

  private KeyParts() {}

  /** Appends a part of any type that {@link Key#of} takes. */
  public static void write(ByteWriter out, @Nullable Object part) {
    if (part instanceof String text) {
      writeEscaped(out, STRING, Text.encode(text));
    } else if (isInteger(part)) {
      writeInteger(out, ((Number) requireNonNull(part)).longValue());
    } else if (part instanceof byte[] bytes) {
      writeEscaped(out, BYTES, bytes);
    } else if (part instanceof UUID id) {
      out.put(UNIQUE_ID).putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    } else if (part instanceof Lazy) {
      throw new IllegalArgumentException(
          "only a future key can have a future as a part: use LazyKey.of or Group.lazyKey");
    } else {
      throw new IllegalArgumentException(
          "a key part must be a string, integer, byte array or UUID, not "
              + (part == null ? "null" : part.getClass().getName()));
    }
  }

  static boolean isInteger(@Nullable Object value) {
    return value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte;
  }

  static Object read(ByteReader in) {
    int tag = in.get();
    return switch (tag) {
      case BYTES -> readEscaped(in);
      case STRING -> new String(readEscaped(in), UTF_8);
      case UNIQUE_ID -> new UUID(in.getLong(), in.getLong());
      default -> readInteger(in, tag);
    };
  }

  /** Validates and passes the next part of {@code bytes}; returns its size for the key limit. */
  static int skip(ByteReader in, byte[] bytes) {
    int tag = in.get();
    if (tag == UNIQUE_ID) {
      in.skip(UNIQUE_ID_BYTES);
      return UNIQUE_ID_BYTES;
    }
    if (tag != BYTES && tag != STRING) {
      readInteger(in, tag);
      return Long.BYTES;
    }
    int size = 0;
    while (true) {
      int from = in.position();
      while (in.get() != 0) {
        size++;
      }
      if (tag == STRING) {
        Text.validate(bytes, from, in.position());
      }
      if (in.peek() != ESCAPE) {
        return Math.max(1, size);
      }
      in.get();
      size++;
    }
  }

  private static void writeEscaped(ByteWriter out, int tag, byte[] content) {
    Limit.KEY_BYTES.check(content.length);
    out.put(tag);
    for (byte next : content) {
      out.put(next);
      if (next == 0) {
        out.put(ESCAPE);
      }
    }
    out.put(0);
  }

  private static byte[] readEscaped(ByteReader in) {
    ByteWriter out = new ByteWriter(16);
    for (int next = in.get(); next != 0 || in.peek() == ESCAPE; next = in.get()) {
      out.put(next);
      if (next == 0) {
        in.get();
      }
    }
    return out.finish();
  }

  private static void writeInteger(ByteWriter out, long value) {
    int width = width(value);
    out.put(value < 0 ? ZERO - width : ZERO + width).putFixed(value, width);
  }

  private static long readInteger(ByteReader in, int tag) {
    int width = Math.abs(tag - ZERO);
    if (width > Long.BYTES) {
      throw new MalformedException("a key part has the unknown tag " + tag);
    }
    long value = in.getFixed(width);
    if (tag < ZERO && width < Long.BYTES) {
      value |= -1L << (width * Byte.SIZE);
    }
    if (width(value) != width || (value < 0) != (tag < ZERO)) {
      throw new MalformedException("an integer in a key is not in its shortest form");
    }
    return value;
  }

  private static int width(long value) {
    int bits = Long.SIZE - Long.numberOfLeadingZeros(value < 0 ? ~value | 1 : value);
    return (bits + Byte.SIZE - 1) / Byte.SIZE;
  }
}
