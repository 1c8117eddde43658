package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskSpaceTest {
  private static final int MIB = 1 << 20;

  @TempDir Path directory;

  @AfterEach
  void stopPretending() {
    System.clearProperty(DiskSpace.PRETENDED_BYTES);
  }

  @Test
  void namesAShortageWhileOnlyTheReserveIsLeft() throws IOException {
    DiskSpace space = diskOf(8 * MIB);
    assertThat(space.shortage()).isNull();

    Path filler = Files.write(directory.resolve("filler"), new byte[7 * MIB]);
    space.measure();
    assertThat(space.shortage()).contains(directory.toString(), "1 MiB are free", "2 MiB are kept");

    Files.delete(filler);
    space.measure();
    assertThat(space.shortage()).isNull();
  }

  @Test
  void countsWritesThatAreStillOnTheirWay() {
    DiskSpace space = diskOf(8 * MIB);

    space.expect(4 * MIB);
    space.measure();
    assertThat(space.shortage()).isNotNull();

    space.arrived(4 * MIB);
    assertThat(space.shortage()).isNull();
  }

  @Test
  void measuresTheRealDisk() throws IOException {
    long total = Files.getFileStore(directory).getTotalSpace();

    assertThat(DiskSpace.totalBytes(directory.resolve("not/yet"))).isEqualTo(total);
    assertThat(new DiskSpace(directory).figures().get(DiskSpace.FREE_BYTES)).isBetween(1L, total);
  }

  private DiskSpace diskOf(int bytes) {
    System.setProperty(DiskSpace.PRETENDED_BYTES, String.valueOf(bytes));
    return new DiskSpace(directory);
  }
}
