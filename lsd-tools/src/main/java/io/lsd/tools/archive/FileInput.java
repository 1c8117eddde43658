package io.lsd.tools.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Reads a file of a backup. It proves the whole file right before it gives out the first byte. */
final class FileInput implements Closeable {
  private static final int BUFFER_BYTES = 32 << 10;

  final DataInputStream data;

  private final FileChannel channel;
  private final Inflater inflater = new Inflater();

  private FileInput(FileChannel channel) throws IOException {
    this.channel = channel;
    InputStream raw = Channels.newInputStream(channel.position(Format.HEADER.length()));
    data =
        new DataInputStream(
            new BufferedInputStream(
                new InflaterInputStream(raw, inflater, BUFFER_BYTES), BUFFER_BYTES));
  }

  static FileInput open(Path file) throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(file);
    } catch (NoSuchFileException missing) {
      throw DamagedBackupException.missing(file);
    }
    try {
      verify(file, channel);
      FileInput input = new FileInput(channel);
      String name = input.data.readUTF();
      if (!file.endsWith(name)) {
        throw new DamagedBackupException(file, "has the content of " + name);
      }
      return input;
    } catch (IOException failure) {
      channel.close();
      throw failure;
    }
  }

  private static void verify(Path file, FileChannel channel) throws IOException {
    InputStream in = Channels.newInputStream(channel);
    MessageDigest checksum = Format.sha256();
    byte[] header = in.readNBytes(Format.HEADER.length());
    checksum.update(header);
    byte[] buffer = new byte[BUFFER_BYTES];
    long left = channel.size() - header.length - checksum.getDigestLength();
    while (left > 0) {
      int count = in.read(buffer, 0, (int) Math.min(left, buffer.length));
      if (count < 0) {
        break;
      }
      checksum.update(buffer, 0, count);
      left -= count;
    }
    if (!Arrays.equals(in.readNBytes(checksum.getDigestLength()), checksum.digest())) {
      throw DamagedBackupException.changed(file);
    }
    if (!new String(header, US_ASCII).equals(Format.HEADER)) {
      throw new IOException(file + " has a later backup format than 1; use a newer lsd");
    }
  }

  byte[] readSized() throws IOException {
    byte[] bytes = new byte[data.readInt()];
    data.readFully(bytes);
    return bytes;
  }

  /** About how many of the file's bytes have been read. */
  long position() {
    return inflater.getBytesRead();
  }

  long size() throws IOException {
    return channel.size();
  }

  @Override
  public void close() throws IOException {
    inflater.end();
    channel.close();
  }
}
