package io.lsd.server.rocks.damage;

import io.lsd.server.rocks.DamagedDataException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * How much a folder is known to have synced. A crash may tear what lies beyond the mark; whatever
 * is lacking below it is damage. The file holds it twice, so that one copy may be torn.
 *
 * @param sequence RocksDB's number of the last change
 * @param log the number of the newest log, which serves only to name a missing one
 */
public record SyncMark(long sequence, long log, Manifest manifest) {
  public static final String FILE = "mark";
  static final SyncMark NOTHING = new SyncMark(0, 0, Manifest.UNKNOWN);
  static final int SECOND_COPY_OFFSET = 4096;

  private static final int BYTES = 4 * Long.BYTES + 2 * Integer.BYTES;

  /** The later of the copies that are whole. */
  static SyncMark read(Path folder) throws IOException {
    if (!Files.exists(folder.resolve(FILE))) {
      throw new DamagedDataException(folder, "the file '" + FILE + "' is missing");
    }
    byte[] content;
    try (InputStream in = Files.newInputStream(folder.resolve(FILE))) {
      content = in.readNBytes(SECOND_COPY_OFFSET + BYTES);
    }
    return Stream.of(0, SECOND_COPY_OFFSET)
        .flatMap(offset -> decode(content, offset).stream())
        .max(
            Comparator.comparingLong(SyncMark::sequence)
                .thenComparingLong(mark -> mark.manifest.number())
                .thenComparingLong(mark -> mark.manifest.bytes()))
        .orElseThrow(
            () -> new DamagedDataException(folder, "the file '" + FILE + "' is unreadable"));
  }

  private static Optional<SyncMark> decode(byte[] content, int offset) {
    if (content.length < offset + BYTES) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(content, offset, BYTES);
    SyncMark mark =
        new SyncMark(
            in.getLong(), in.getLong(), new Manifest(in.getLong(), in.getLong(), in.getInt()));
    return in.getInt() == checksum(content, offset) ? Optional.of(mark) : Optional.empty();
  }

  /** One copy. */
  byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES).putLong(sequence).putLong(log);
    out.putLong(manifest.number()).putLong(manifest.bytes()).putInt(manifest.checksum());
    return out.putInt(checksum(out.array(), 0)).array();
  }

  /** The whole file. */
  byte[] encodeTwice() {
    ByteBuffer out = ByteBuffer.allocate(SECOND_COPY_OFFSET + BYTES);
    return out.put(encode()).put(SECOND_COPY_OFFSET, encode()).array();
  }

  private static int checksum(byte[] content, int offset) {
    CRC32C checksum = new CRC32C();
    checksum.update(content, offset, BYTES - Integer.BYTES);
    return (int) checksum.getValue();
  }
}
