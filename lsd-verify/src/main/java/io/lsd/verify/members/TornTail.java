package io.lsd.verify.members;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Leaves in Raft logs what a power cut could: part of a write that was never synced, after the last
 * whole entry. A segment is a header, then entries (a varint length, the content and a checksum),
 * then perhaps zeros.
 */
final class TornTail {
  private static final int HEADER_BYTES = 8;
  private static final int CHECKSUM_BYTES = 4;
  private static final int PAGE_BYTES = 4096;
  private static final int MOST_GARBAGE_BYTES = 600;

  private TornTail() {}

  /** Tears the open segment of each log of a member that is down, and tells how many there were. */
  static int tearAll(Path member, Random random) {
    try (Stream<Path> files = Files.walk(member)) {
      List<Path> open =
          files
              .filter(file -> file.toFile().getName().startsWith("log_inprogress_"))
              .filter(file -> file.toFile().length() >= HEADER_BYTES)
              .sorted()
              .toList();
      for (Path segment : open) {
        tear(segment, random);
      }
      return open.size();
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot tear the Raft logs in " + member, failure);
    }
  }

  private static void tear(Path segment, Random random) throws IOException {
    byte[] bytes = Files.readAllBytes(segment);
    int last = HEADER_BYTES;
    int end = HEADER_BYTES;
    for (int next = entryEnd(bytes, end); next > 0; next = entryEnd(bytes, end)) {
      last = end;
      end = next;
    }
    try (RandomAccessFile file = new RandomAccessFile(segment.toFile(), "rw")) {
      if (last < end && random.nextBoolean()) {
        file.seek(end);
        file.write(bytes, last, 1 + random.nextInt((end - last) / 2));
      } else {
        byte[] garbage = new byte[1 + random.nextInt(MOST_GARBAGE_BYTES)];
        random.nextBytes(garbage);
        garbage[0] |= 1;
        // A later page of the write may have reached the disk without the first.
        file.seek(random.nextInt(4) == 0 ? (end / PAGE_BYTES + 1L) * PAGE_BYTES : end);
        file.write(garbage);
      }
      if (random.nextInt(3) == 0) {
        file.setLength(file.getFilePointer());
      }
    }
  }

  /** Where the entry that begins here ends, or 0 if none does. */
  private static int entryEnd(byte[] bytes, int start) {
    long length = 0;
    for (int at = start, shift = 0; at < bytes.length && shift < Integer.SIZE; at++, shift += 7) {
      length |= (bytes[at] & 0x7fL) << shift;
      if (bytes[at] >= 0) {
        long end = at + 1 + length + CHECKSUM_BYTES;
        return length == 0 || end > bytes.length ? 0 : (int) end;
      }
    }
    return 0;
  }
}
