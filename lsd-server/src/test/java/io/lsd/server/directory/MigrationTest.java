package io.lsd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.server.rocks.DamagedDataException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Moves directories that earlier releases wrote to the present format. */
class MigrationTest {
  private static final Path STORED = Path.of("src/test/resources/format-1/server-1");
  private static final Layout LAYOUT = Layout.partition(1, 2);

  @TempDir Path data;
  @TempDir Path migrated;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void goesOnAfterACrashAtAnyStep(int stepsDone) throws IOException {
    DataDirectory.open(Stores.copy(STORED, migrated), LAYOUT).close();
    Stores.copy(STORED, data);
    List<String> steps = List.of("partition-1/mark", "partition-1/layout", "layout");
    for (String done : steps.subList(0, stepsDone)) {
      Files.copy(migrated.resolve(done), data.resolve(done), StandardCopyOption.REPLACE_EXISTING);
    }
    if (stepsDone < steps.size()) {
      Files.writeString(data.resolve(steps.get(stepsDone) + ".new"), "torn");
    }

    DataDirectory.open(data, LAYOUT).close();

    assertThat(data.resolve("layout")).content().startsWith("lsd-format 3\n");
    assertThat(data.resolve("partition-1/layout")).content().startsWith("lsd-format 3\n");
    assertThat(Stores.salvage(data, new ArrayList<>()))
        .isNotEmpty()
        .isEqualTo(Stores.salvage(STORED, new ArrayList<>()));
    Files.delete(data.resolve("partition-1/mark"));
    assertThatThrownBy(() -> DataDirectory.open(data, LAYOUT))
        .hasMessageContaining("'mark' is missing");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void formatTwoChangesOnlyItsLayouts(boolean crashedMidway) throws IOException {
    Path stored = Path.of("src/test/resources/format-2/server-1");
    Stores.copy(stored, data);
    if (crashedMidway) {
      Files.writeString(data.resolve("partition-1/layout"), LAYOUT.text());
    }

    DataDirectory.open(data, LAYOUT).close();

    assertThat(data.resolve("layout")).content().startsWith("lsd-format 3\n");
    assertThat(data.resolve("partition-1/layout")).content().startsWith("lsd-format 3\n");
    assertThat(data.resolve("partition-1/mark"))
        .hasSameBinaryContentAs(stored.resolve("partition-1/mark"));
    assertThat(Stores.salvage(data, new ArrayList<>()))
        .isNotEmpty()
        .isEqualTo(Stores.salvage(stored, new ArrayList<>()));
  }

  @Test
  void damagedDirectoryStaysInItsFormat() throws IOException {
    Files.delete(Stores.copy(STORED, data).resolve("partition-1/000012.sst"));
    Map<Path, String> before = Stores.state(data);

    assertThatThrownBy(() -> DataDirectory.open(data, LAYOUT))
        .isInstanceOf(DamagedDataException.class)
        .hasMessageContaining("000012.sst");
    assertThat(Stores.state(data)).isEqualTo(before);
  }
}
