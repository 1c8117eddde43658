package io.lsd.server.rocks.salvage;

import io.lsd.server.rocks.FileKind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Finds the batches that are whole in one of RocksDB's logs. RocksDB's own reader gives up a whole
 * block of 32 KiB at the first damage; this one goes on at the next byte.
 */
final class LogScanner {
  static final int BLOCK_BYTES = 32 << 10;

  /** A checksum, a length, a type, and the log's number, which stale fragments lack. */
  private static final int HEADER_BYTES = 11;

  private static final int LENGTH_OFFSET = 4;
  private static final int TYPE_OFFSET = 6;
  private static final int NUMBER_OFFSET = 7;
  private static final int WHOLE = 5;
  private static final int FIRST = 6;
  private static final int LAST = 8;

  private final ByteBuffer log;
  private final int number;
  private int position;

  LogScanner(Path folder, long number) throws IOException {
    this.number = (int) number;
    try (FileChannel file = FileChannel.open(folder.resolve(FileKind.LOG.fileName(number)))) {
      log = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()).order(ByteOrder.LITTLE_ENDIAN);
    }
  }

  /** The next batch in its serialized form, or null at the end. */
  byte @Nullable [] next() {
    ByteArrayOutputStream batch = null;
    while (position + HEADER_BYTES <= log.limit()) {
      int length = fragmentLength();
      if (length < 0) {
        batch = null;
        position++;
        continue;
      }
      int type = log.get(position + TYPE_OFFSET);
      byte[] fragment = new byte[length];
      log.get(position + HEADER_BYTES, fragment);
      position += HEADER_BYTES + length;
      if (type == WHOLE) {
        return fragment;
      }
      if (type == FIRST) {
        batch = new ByteArrayOutputStream();
      }
      if (batch != null) {
        batch.writeBytes(fragment);
        if (type == LAST) {
          return batch.toByteArray();
        }
      }
    }
    return null;
  }

  /** Negative unless a fragment of this log begins here. */
  private int fragmentLength() {
    int type = log.get(position + TYPE_OFFSET);
    int length = Short.toUnsignedInt(log.getShort(position + LENGTH_OFFSET));
    if (type < WHOLE
        || type > LAST
        || log.getInt(position + NUMBER_OFFSET) != number
        || position + HEADER_BYTES + length > log.limit()) {
      return -1;
    }
    ByteBuffer covered = log.slice(position + TYPE_OFFSET, HEADER_BYTES - TYPE_OFFSET + length);
    return checksum(covered) == log.getInt(position) ? length : -1;
  }

  /** A CRC-32C, masked as RocksDB stores it. */
  static int checksum(ByteBuffer bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return Integer.rotateRight((int) checksum.getValue(), 15) + 0xa282ead8;
  }
}
