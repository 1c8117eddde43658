package io.lsd.raft.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SalvagedLogTest {
  @TempDir Path directory;

  @Test
  void aRepairThatAStopHasCutShortIsSalvagedFromTheSoundCopy() throws IOException {
    ReplicaFolder folder = new ReplicaFolder(directory);
    Files.createDirectories(folder.store());
    Files.createDirectories(folder.repaired());
    assertThat(new SalvagedLog(folder, DurablePosition.NOTHING).store())
        .isEqualTo(folder.repaired());
  }
}
