package io.lsd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistorySalvageTest {
  @TempDir Path data;

  @Test
  void damageAmongTheEntriesCostsNoDataAndBringsNoOldValueBack() throws IOException {
    EmbeddedOptions options = EmbeddedOptions.defaults().withHistory(Duration.ofDays(1));
    Map<Key, Value> model = new HashMap<>();
    try (Database db = EmbeddedLsd.open(data, options)) {
      // The entries of the large values fill most of the table file.
      Stores.put(db, model, "key", 20, 20_000);
      Stores.put(db, model, "key", 20, 10);
    }
    EmbeddedLsd.open(data).close();
    Path table =
        Stores.files(data).stream()
            .filter(file -> file.toString().endsWith(".sst"))
            .max(Comparator.comparingLong(file -> file.toFile().length()))
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(table);
    assertThat(bytes.length).isGreaterThan(400_000);
    bytes[bytes.length / 2] ^= 1;
    Files.write(table, bytes);

    assertThat(Stores.salvage(data, new ArrayList<>())).isEqualTo(model);
  }
}
