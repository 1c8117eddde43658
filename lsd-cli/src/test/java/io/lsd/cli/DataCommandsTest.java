package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.server.node.LocalCluster;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataCommandsTest {
  @TempDir Path directory;
  private LocalCluster cluster;

  @BeforeEach
  void start() {
    cluster = LocalCluster.start(directory.resolve("data"), "occ-lsd", 2);
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  @Test
  void shellTellsAFailureFromWrongUsage() {
    assertThat(lsd("shell", "put", "a", "-5").exitCode()).isZero();
    assertThat(lsd("shell", "get", "a", "--json").out())
        .isEqualTo("{\"key\":[\"a\"],\"value\":-5}\n");
    assertThat(lsd("shell", "begin; require read(a) > 0; commit").exitCode()).isEqualTo(1);
    assertThat(lsd("shell", "put a 1; gte a").exitCode()).isEqualTo(2);
    assertThat(lsd("shell", "put a '\ufffd'").exitCode()).isEqualTo(2);
    assertThat(lsd("shell", "get a").out()).isEqualTo("-5\n");
  }

  @Test
  void exportIsCheckedAndRestored() {
    String file = directory.resolve("backup.jsonl.gz").toString();
    lsd("shell", "put shop:7/price 19.90");
    assertThat(lsd("export", file).out()).startsWith("exported 1 entry");
    assertThat(lsd("export", file).exitCode()).isEqualTo(1);
    assertThat(Outcome.ofLsd("import", "--check", file).out()).isEqualTo("checked 1 entry\n");

    lsd("shell", "put shop:7/price 0");
    Outcome refused = lsd("import", file);
    assertThat(refused.exitCode()).isEqualTo(1);
    assertThat(refused.err()).hasLineCount(1).contains("line 2", "already exists");
    assertThat(lsd("import", file, "--overwrite").out()).isEqualTo("imported 1 entry\n");
    assertThat(lsd("shell", "scan").out()).isEqualTo("shop:7/price = 19.90\n");
  }

  @Test
  void aBackupThatGoesOverLiveDataIsSaidToBeNoRollback() {
    String file = directory.resolve("backup.jsonl").toString();
    lsd("shell", "put last-order 1");
    lsd("export", file);
    lsd("shell", "put last-order 2; put order:2 true");

    assertThat(lsd("import", file).err()).contains("no rollback", "empty cluster");
    assertThat(lsd("import", file, "--overwrite").err())
        .contains("warning", "no rollback", "empty cluster");

    lsd("shell", "delete last-order; delete order:2; put other 1");
    assertThat(lsd("import", file).err()).contains("warning", "no rollback");

    lsd("shell", "delete last-order; delete other");
    assertThat(lsd("import", file, "--overwrite").err()).isEmpty();
  }

  private Outcome lsd(String... args) {
    return Outcome.ofLsd(
        Stream.concat(Stream.of(args), Stream.of("--connect", cluster.addresses()))
            .toArray(String[]::new));
  }
}
