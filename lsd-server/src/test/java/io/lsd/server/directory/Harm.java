package io.lsd.server.directory;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** What may happen to a file. */
public enum Harm {
  DELETE,
  EMPTY,
  CUT,
  CUT_A_LITTLE,
  ZERO_ALL,
  ZERO_END,
  ZERO_PART,
  FLIP_BIT,
  SCRAMBLE_PART,
  APPEND;

  /** Picks its place among the first {@code used} bytes. */
  public void apply(Path file, long used, Random random) throws IOException {
    if (this == DELETE) {
      Files.delete(file);
      return;
    }
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      long size = out.length();
      long place = random.nextLong(Math.max(1, used));
      byte[] part = new byte[(int) Math.min(size - place, 1 + random.nextInt(40_000))];
      out.seek(place);
      switch (this) {
        case EMPTY -> out.setLength(0);
        case CUT -> out.setLength(place);
        case CUT_A_LITTLE -> out.setLength(Math.max(0, used - 1 - random.nextInt(200)));
        case ZERO_ALL, ZERO_END -> {
          out.setLength(this == ZERO_ALL ? 0 : place);
          out.setLength(size);
        }
        case ZERO_PART -> out.write(part);
        case FLIP_BIT -> {
          int old = out.read();
          out.seek(place);
          out.write(old ^ 1 << random.nextInt(Byte.SIZE));
        }
        default -> {
          byte[] noise = this == APPEND ? new byte[100] : part;
          random.nextBytes(noise);
          out.seek(this == APPEND ? size : place);
          out.write(noise);
        }
      }
    }
  }
}
