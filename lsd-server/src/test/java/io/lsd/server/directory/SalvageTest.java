package io.lsd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.server.EmbeddedLsd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In the stored servers, partition 1 has two transfers in doubt, and their home committed one. */
class SalvageTest {
  private static final Path STORED = Path.of("src/test/resources/format-2");
  private static final Key PAYER = Group.pinned(0).key("payer");
  private static final Key PAID = Group.pinned(1).key("paid");
  private static final Key UNPAID = Group.pinned(1).key("unpaid");

  @TempDir Path data;
  private final List<String> warnings = new ArrayList<>();

  @Test
  void settlesWhatIsInDoubtWhenItsHomeIsThere() throws IOException {
    Stores.copy(STORED.resolve("server-0/partition-0"), data.resolve("partition-0"));
    Stores.copy(STORED.resolve("server-1/partition-1"), data.resolve("partition-1"));

    assertThat(Stores.salvage(data, warnings))
        .hasSize(10)
        .containsAllEntriesOf(Map.of(PAYER, Value.of(70), PAID, Value.of(30), UNPAID, Value.of(0)));
    assertThat(warnings).isEmpty();
  }

  @Test
  void namesWhatIsInDoubtWhenItsHomeIsElsewhere() {
    assertThat(Stores.salvage(STORED.resolve("server-1"), warnings))
        .containsEntry(PAID, Value.of(0))
        .doesNotContainKey(PAYER);
    assertThat(warnings).hasSize(3);
    assertThat(warnings.get(0)).contains("of 2 partitions only [1] is here");
    assertThat(warnings.get(1)).contains("0-31a066290b8e747-0 is in doubt", PAID.toString());
  }

  @Test
  void needsNothingButTheTablesAndLogs() throws IOException {
    Stores.copy(STORED.resolve("server-0"), data);
    Map<Key, Value> whole = Stores.salvage(data, new ArrayList<>());
    for (Path file : Stores.files(data)) {
      if (!file.toString().matches(".*\\.(sst|log)")) {
        Files.delete(file);
      }
    }
    Files.writeString(data.resolve("layout"), "lsd-format 99\n");

    assertThat(Stores.salvage(data, warnings)).isNotEmpty().isEqualTo(whole);
    assertThat(String.join("\n", warnings))
        .contains("no layout file", "no file 'mark'", "CURRENT is missing");
  }

  @Test
  void refusesADirectoryThatIsInUseOrHoldsNoPartition() {
    assertThatThrownBy(() -> Stores.salvage(data, warnings))
        .hasMessageContaining("no folder partition-N");
    try (Database db = EmbeddedLsd.open(data)) {
      assertThatThrownBy(() -> Stores.salvage(data, warnings)).hasMessageContaining("already open");
    }
  }
}
