package io.lsd.raft.member;

import io.lsd.server.rocks.DiskSpace;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** While it is open, each member that starts seems to be alone on a small disk. */
final class SmallDisks implements AutoCloseable {
  private static final long BYTES = 256L << 20;

  SmallDisks() {
    System.setProperty(DiskSpace.PRETENDED_BYTES, Long.toString(BYTES));
  }

  static void fill(Path data) throws IOException {
    try (RandomAccessFile filler = new RandomAccessFile(data.resolve("filler").toFile(), "rw")) {
      filler.setLength(BYTES);
    }
  }

  static void makeRoom(Path data) throws IOException {
    Files.delete(data.resolve("filler"));
  }

  @Override
  public void close() {
    System.clearProperty(DiskSpace.PRETENDED_BYTES);
  }
}
