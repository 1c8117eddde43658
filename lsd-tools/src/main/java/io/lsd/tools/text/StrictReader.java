package io.lsd.tools.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The reader behind {@link TextFiles}. InputStreamReader would not do: it drops the good text of a
 * buffer that holds a bad byte, so the line could not be named.
 */
final class StrictReader extends Reader {
  private static final int BUFFER_SIZE = 16 * 1024;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final InputStream in;
  private final String name;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private @Nullable CharsetDecoder decoder;
  private boolean ended;
  private long line = 1;

  /** NUL, which text never holds, stands for the start. */
  private char previous;

  StrictReader(InputStream in, String name) {
    this.in = in;
    this.name = name;
  }

  StrictReader(InputStream in, String name, Charset charset) {
    this(in, name);
    decoder = charset.newDecoder();
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, target.length);
    int count = 0;
    while (count < length) {
      if (!chars.hasRemaining() && (count > 0 || !decodeMore())) {
        return count > 0 ? count : -1;
      }
      char next = chars.get(chars.position());
      if (next == 0) {
        if (count > 0) {
          return count;
        }
        throw refusal("holds a NUL character, so it is binary or UTF-32");
      }
      chars.get();
      boolean dropped =
          (next == '\n' && previous == '\r') || (next == BYTE_ORDER_MARK && previous == 0);
      previous = next;
      if (!dropped) {
        if (next == '\r' || next == '\n') {
          next = '\n';
          line++;
        }
        target[offset + count++] = next;
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private boolean decodeMore() throws IOException {
    if (decoder == null) {
      decoder = detectCharset().newDecoder();
    }
    while (true) {
      CoderResult result = decoder.decode(bytes, chars.clear(), ended);
      if (chars.flip().hasRemaining()) {
        return true;
      }
      if (result.isError()) {
        throw refusal("is not valid " + decoder.charset());
      }
      if (ended) {
        return false;
      }
      readMore();
    }
  }

  /** Waits for two bytes only, so that a pipe that is fed line by line never stalls. */
  private Charset detectCharset() throws IOException {
    while (bytes.remaining() < 2) {
      if (ended) {
        return UTF_8;
      }
      readMore();
    }
    int first = Byte.toUnsignedInt(bytes.get(0));
    int second = Byte.toUnsignedInt(bytes.get(1));
    if ((first == 0xFE && second == 0xFF) || first == 0) {
      return UTF_16BE;
    }
    if ((first == 0xFF && second == 0xFE) || second == 0) {
      return UTF_16LE;
    }
    return UTF_8;
  }

  private void readMore() throws IOException {
    bytes.compact().flip();
    int count = in.read(bytes.array(), bytes.limit(), bytes.capacity() - bytes.limit());
    if (count < 0) {
      ended = true;
    } else {
      bytes.limit(bytes.limit() + count);
    }
  }

  private IOException refusal(String reason) {
    return new IOException(name + " line " + line + " " + reason + "; save it as UTF-8 text");
  }
}
