package io.lsd.verify.members;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DisksTest {
  /** Appends to one file for ever, and keeps an empty one while that fails. */
  private static final String WRITER =
      """
      trap '' XFSZ
      while sleep 0.02; do
        if printf '%8192s' >>"$1/data"; then rm -f "$1/refused"; else : >"$1/refused"; fi
      done 2>/dev/null
      """;

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void writesFailWhileADiskIsFullAndWorkOnceItHasRoom(int member) {
    try (Disks disks = new Disks(0);
        Scratch scratch = new Scratch()) {
      assumeTrue(disks.of(member).isPresent(), "this system cannot fill a disk");
      Disk disk = disks.of(member).orElseThrow();
      ProcessBuilder command = new ProcessBuilder();
      command.command().addAll(disks.launcher(member));
      command.command().addAll(List.of("sh", "-c", WRITER, "sh", disks.folder().toString()));
      Child writer = scratch.start("the writer", command, "KILL");
      Path folder = disks.reach(member, disks.folder());
      File refused = folder.resolve("refused").toFile();
      await().until(() -> folder.resolve("data").toFile().length() > 0);
      assertThat(refused).doesNotExist();

      disk.fill(writer, false);
      await().until(refused::exists);

      disk.makeRoom();
      await().until(() -> !refused.exists());
    }
  }
}
