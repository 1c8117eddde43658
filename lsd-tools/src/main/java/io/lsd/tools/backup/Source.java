package io.lsd.tools.backup;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPInputStream;

/**
 * The bytes to import, which are read several times. They stay open throughout, so a newer backup
 * that takes the file's name meanwhile is not mixed in.
 */
public final class Source implements AutoCloseable {
  private static final int BUFFER_BYTES = 64 << 10;

  private final FileChannel channel;
  private final String name;

  private Source(FileChannel channel, String name) {
    this.channel = channel;
    this.name = name;
  }

  public static Source of(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + " is a directory; name an export or a CSV file");
    }
    if (Files.isRegularFile(file)) {
      return new Source(FileChannel.open(file), file.toString());
    }
    try (InputStream pipe = Files.newInputStream(file)) {
      return of(pipe, file.toString());
    }
  }

  /** Keeps a stream, which can be read only once, in a temporary file. */
  public static Source of(InputStream in, String name) throws IOException {
    return written(in::transferTo, name);
  }

  /** Keeps what the content writes in a temporary file. */
  public static Source written(Export.Content content, String name) throws IOException {
    FileChannel copy = scratchFile();
    OutputStream out =
        new FilterOutputStream(Channels.newOutputStream(copy)) {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            try {
              this.out.write(bytes, offset, length);
            } catch (IOException failure) {
              throw new IOException(
                  "cannot keep " + name + " in a temporary file: " + failure.getMessage(), failure);
            }
          }
        };
    try {
      content.writeTo(out);
      return new Source(copy, name);
    } catch (IOException | RuntimeException failure) {
      copy.close();
      throw failure;
    }
  }

  /** A file that goes away when it is closed or the process ends. */
  static FileChannel scratchFile() throws IOException {
    return FileChannel.open(
        Files.createTempFile("lsd-import-", ".tmp"),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }

  public String name() {
    return name;
  }

  public long size() throws IOException {
    return channel.size();
  }

  /** How far the current pass has come, in bytes. */
  public long position() throws IOException {
    return channel.position();
  }

  /** Starts again from the first byte. Goes by the content to tell gzip, whatever the name. */
  public InputStream read() throws IOException {
    InputStream in =
        new FilterInputStream(
            new BufferedInputStream(Channels.newInputStream(channel.position(0)), BUFFER_BYTES)) {
          @Override
          public void close() {
            // The next pass needs the channel.
          }
        };
    in.mark(2);
    boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
    in.reset();
    return gzip ? new GZIPInputStream(in, BUFFER_BYTES) : in;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
