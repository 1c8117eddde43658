package io.lsd.server.rocks.salvage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.rocks.damage.Manifest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Writes a manifest for table files whose own is lost. It puts them all on level 0 and lets each
 * span all keys. That misleads a lookup, but an iterator orders entries by their own numbers.
 */
final class MadeUpManifest {
  /** A table file, and whether it holds the partition's records rather than the users' keys. */
  record Table(long number, long bytes, boolean records) {}

  private static final int COMPARATOR = 1;
  private static final int LOG_NUMBER = 2;
  private static final int NEXT_FILE = 3;
  private static final int LAST_SEQUENCE = 4;
  private static final int NEW_FILE = 100;
  private static final int FAMILY = 200;
  private static final int ADD_FAMILY = 201;
  private static final int MAX_FAMILY = 203;

  private static final long BEYOND_ALL_CHANGES = 1L << 54;
  private static final int HEADER_BYTES = 7;
  private static final byte WHOLE = 1;

  /** Keys as the tables hold them: followed by a type and a sequence number. */
  private static final byte[] LOWEST_KEY = {1, 0, 0, 0, 0, 0, 0, 0};

  private static final byte[] HIGHEST_KEY = {-1, 1, 0, 0, 0, 0, 0, 0, 0};

  private final ByteArrayOutputStream file = new ByteArrayOutputStream();
  private final ByteArrayOutputStream edit = new ByteArrayOutputStream();

  private MadeUpManifest() {}

  static void write(Path folder, List<Table> tables) throws IOException {
    long number = tables.stream().mapToLong(Table::number).max().orElse(0) + 1;
    MadeUpManifest out = new MadeUpManifest();
    byte[] comparator = "leveldb.BytewiseComparator".getBytes(UTF_8);
    out.numbers(COMPARATOR).sized(comparator).numbers(LOG_NUMBER, 0, NEXT_FILE, number + 1);
    out.numbers(LAST_SEQUENCE, BEYOND_ALL_CHANGES).endEdit();
    out.numbers(FAMILY, 1, ADD_FAMILY).sized("records".getBytes(UTF_8));
    out.numbers(COMPARATOR).sized(comparator).numbers(LOG_NUMBER, 0, MAX_FAMILY, 1).endEdit();
    for (Table table : tables) {
      out.numbers(FAMILY, table.records ? 1 : 0, NEW_FILE, 0, table.number, table.bytes);
      out.sized(LOWEST_KEY).sized(HIGHEST_KEY).numbers(0, BEYOND_ALL_CHANGES).endEdit();
    }
    Files.write(folder.resolve(Manifest.name(number)), out.file.toByteArray());
    Files.writeString(folder.resolve(Manifest.CURRENT), Manifest.name(number) + "\n");
  }

  private MadeUpManifest numbers(long... numbers) {
    for (long number : numbers) {
      long rest = number;
      for (; rest >= 0x80; rest >>>= 7) {
        edit.write((int) (rest | 0x80));
      }
      edit.write((int) rest);
    }
    return this;
  }

  private MadeUpManifest sized(byte[] bytes) {
    numbers(bytes.length).edit.writeBytes(bytes);
    return this;
  }

  private void endEdit() {
    ByteBuffer record =
        ByteBuffer.allocate(HEADER_BYTES + edit.size()).order(ByteOrder.LITTLE_ENDIAN);
    record.putInt(0).putShort((short) edit.size()).put(WHOLE).put(edit.toByteArray());
    record.putInt(0, LogScanner.checksum(record.slice(HEADER_BYTES - 1, edit.size() + 1)));
    int room = LogScanner.BLOCK_BYTES - file.size() % LogScanner.BLOCK_BYTES;
    if (room < record.capacity()) {
      file.writeBytes(new byte[room]);
    }
    file.writeBytes(record.array());
    edit.reset();
  }
}
