package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.server.EmbeddedLsd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DamagedDirectoryTest {
  @TempDir Path parent;

  @Test
  void damagedBlockEndsTheServerWithItsOwnCodeAndExportSalvagesTheRest() throws IOException {
    ServerSpec spec = ServerSpec.of("occ-lsd", 1).withJvmFlags("-XX:TieredStopAtLevel=1");
    try (ServerProcesses servers = ServerProcesses.start(spec)) {
      servers.kill(0);
      Path data = servers.directory(0);
      Path table = fill(data);
      byte[] bytes = Files.readAllBytes(table);
      bytes[bytes.length / 2] ^= 1;
      Files.write(table, bytes);
      servers.restart(0);
      String file = parent.resolve("salvaged.jsonl").toString();
      assertThat(Outcome.ofLsd("export", file, "--data", data.toString()).err())
          .contains("another process is using it");

      Outcome.ofLsd("export", file, "--connect", servers.addresses(), "--deadline", "1");

      assertThat(servers.process(0).awaitExit()).isEqualTo(3);
      assertThat(servers.process(0).output())
          .contains("is damaged", table.getFileName().toString(), "restore a backup", "--data")
          .doesNotContain("make room");
      Outcome salvaged = Outcome.ofLsd("export", file, "--data", data.toString());
      assertThat(salvaged.exitCode()).isZero();
      assertThat(salvaged.out()).contains("exported 99 entries", "may be missing");
      assertThat(salvaged.err())
          .hasLineCount(1)
          .contains("warning: partition-0: " + table.getFileName());
      assertThat(Outcome.ofLsd("import", "--check", file).exitCode()).isZero();
    }
  }

  @Test
  void refusalAtTheStartHasThatCodeToo() throws IOException {
    Path table = fill(parent);
    Files.delete(table);

    Outcome refused =
        Outcome.ofLsd("server", "--data", parent.toString(), "--listen", "127.0.0.1:0");

    assertThat(refused.exitCode()).isEqualTo(3);
    assertThat(refused.err()).hasLineCount(1).contains(table.getFileName().toString());
  }

  @Test
  void exportTakesNeitherAClusterTooNorAPlaceInTheDirectory() {
    String data = parent.toString();
    assertThat(Outcome.ofLsd("export", "-", "--data", data, "--connect", "127.0.0.1:1").err())
        .contains("exclude each other");
    assertThat(Outcome.ofLsd("export", data + "/out", "--data", data).err())
        .contains("inside the data directory");
  }

  /** Returns the table file that holds 100 values, each in a block of its own. */
  private static Path fill(Path data) throws IOException {
    Random random = new Random(3);
    try (Database db = EmbeddedLsd.open(data)) {
      for (int i = 0; i < 100; i++) {
        Key key = Key.of(i);
        byte[] value = new byte[5000];
        random.nextBytes(value);
        db.execute(tx -> tx.write(key, Value.of(value)));
      }
    }
    EmbeddedLsd.open(data).close();
    try (Stream<Path> files = Files.list(data.resolve("partition-0"))) {
      return files
          .filter(file -> file.toString().endsWith(".sst"))
          .max(Comparator.comparing(file -> file.toFile().length()))
          .orElseThrow();
    }
  }
}
