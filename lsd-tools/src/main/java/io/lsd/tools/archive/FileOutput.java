package io.lsd.tools.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * Writes a file of a backup, which gets its name only once it is whole and synced. Only its owner
 * can read it. The content begins with that name, so that no file can pass for another.
 */
final class FileOutput implements Closeable {
  private static final int BUFFER_BYTES = 64 << 10;

  final DataOutputStream data;

  private final Path directory;
  private final Path target;
  private final Path partial;
  private final FileChannel channel;
  private final OutputStream raw;
  private final MessageDigest checksum = Format.sha256();
  private final Deflater deflater = new Deflater(Deflater.BEST_SPEED);
  private final DeflaterOutputStream compressed;

  FileOutput(Path target) throws IOException {
    this.target = target;
    directory = requireNonNull(target.toAbsolutePath().getParent());
    partial = Files.createTempFile(directory, Format.PARTIAL_PREFIX, Format.PARTIAL_SUFFIX);
    channel = FileChannel.open(partial, StandardOpenOption.WRITE);
    raw = new BufferedOutputStream(Channels.newOutputStream(channel));
    OutputStream summed = new DigestOutputStream(raw, checksum);
    summed.write(Format.HEADER.getBytes(US_ASCII));
    compressed = new DeflaterOutputStream(summed, deflater, BUFFER_BYTES);
    data = new DataOutputStream(new BufferedOutputStream(compressed, BUFFER_BYTES));
    data.writeUTF(String.valueOf(target.getFileName()));
  }

  void writeSized(byte[] bytes) throws IOException {
    data.writeInt(bytes.length);
    data.write(bytes);
  }

  /** Returns the size of the file. */
  long publish() throws IOException {
    data.flush();
    compressed.finish();
    raw.write(checksum.digest());
    raw.flush();
    channel.force(true);
    long bytes = channel.size();
    channel.close();
    Files.move(partial, target);
    syncNames(directory);
    return bytes;
  }

  static void syncNames(Path directory) throws IOException {
    try (FileChannel names = FileChannel.open(directory)) {
      names.force(true);
    } catch (AccessDeniedException ignored) {
      // Windows cannot open a directory.
    }
  }

  @Override
  public void close() throws IOException {
    deflater.end();
    channel.close();
    Files.deleteIfExists(partial);
  }
}
