package io.lsd.server.rocks.damage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.Tables;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.CRC32C;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * The part of RocksDB's list of table files that is known to be synced. RocksDB takes a list that
 * was cut or zeroed for a shorter one, and deletes the tables that it then does not know.
 */
public record Manifest(long number, long bytes, int checksum) {
  public static final String CURRENT = "CURRENT";
  static final Manifest UNKNOWN = new Manifest(0, 0, 0);

  private static final String PREFIX = "MANIFEST-";
  private static final int MAX_CURRENT_BYTES = 64;

  public static String name(long number) {
    return String.format(Locale.ROOT, "%s%06d", PREFIX, number);
  }

  /** The number of the manifest in use, which is there. */
  public static long current(Path folder) throws IOException {
    if (!Files.exists(folder.resolve(CURRENT))) {
      throw new DamagedDataException(folder, CURRENT + " is missing");
    }
    String text;
    try (InputStream in = Files.newInputStream(folder.resolve(CURRENT))) {
      text = new String(in.readNBytes(MAX_CURRENT_BYTES), ISO_8859_1);
    }
    if (!text.matches(PREFIX + "\\d{6,18}\n")) {
      throw new DamagedDataException(folder, CURRENT + " is unreadable");
    }
    long number = Long.parseLong(text.strip().substring(PREFIX.length()));
    if (!Files.exists(folder.resolve(name(number)))) {
      throw new DamagedDataException(folder, name(number) + ", which CURRENT names, is missing");
    }
    return number;
  }

  /** What an open RocksDB has synced by now. It reads the file only if that is more than this. */
  Manifest latest(Tables tables) throws RocksDBException, IOException {
    RocksDB.LiveFiles live = tables.rocks.getLiveFiles(false);
    String name = live.files.stream().filter(file -> file.contains(PREFIX)).findAny().orElseThrow();
    long now = Long.parseLong(name.substring(name.indexOf(PREFIX) + PREFIX.length()));
    if (now == number && live.manifestFileSize == bytes) {
      return this;
    }
    try {
      return read(tables.folder, now, live.manifestFileSize);
    } catch (FileNotFoundException justReplaced) {
      return this;
    }
  }

  /** Demands that the folder's manifest begins with this one, or is a later one. */
  void check(Path folder) throws IOException {
    long current = current(folder);
    if (current < number) {
      throw new DamagedDataException(
          folder, "CURRENT names " + name(current) + " in place of " + name(number));
    }
    if (current == number && !read(folder, number, bytes).equals(this)) {
      throw new DamagedDataException(folder, name(number) + " has changed");
    }
  }

  private static Manifest read(Path folder, long number, long bytes) throws IOException {
    CRC32C checksum = new CRC32C();
    byte[] buffer = new byte[64 << 10];
    try (RandomAccessFile in = new RandomAccessFile(folder.resolve(name(number)).toFile(), "r")) {
      for (long left = bytes; left > 0; left -= buffer.length) {
        int length = (int) Math.min(left, buffer.length);
        in.readFully(buffer, 0, length);
        checksum.update(buffer, 0, length);
      }
    } catch (EOFException end) {
      throw new DamagedDataException(folder, name(number) + " is cut short", end);
    }
    return new Manifest(number, bytes, (int) checksum.getValue());
  }
}
