package io.lsd.server.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.Value;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.server.rocks.DamagedDataException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever happens to a file ends in the whole data, or in a refusal that names the file. More
 * seeds: {@code -Dlsd.damage.seeds=20}.
 */
class DamageTest {
  static final List<String> STORES =
      List.of("fresh stopped", "fresh killed", "recycled stopped", "recycled killed");
  private static final int SEEDS = Integer.getInteger("lsd.damage.seeds", 1);
  private static final String LAST_WORDS = "the last commit";

  /** Where only some reads go: a damaged block is found by the first that does. */
  private static final String TABLE = ".sst";

  @TempDir static Path originals;
  private static final Map<String, Map<Key, Value>> CONTENTS = new HashMap<>();

  @TempDir Path data;

  @BeforeAll
  static void fillStores() throws IOException {
    Map<Key, Value> model = new HashMap<>();
    Path live = originals.resolve("live");
    for (String name : List.of("first table", "second table")) {
      try (Database db = EmbeddedLsd.open(live)) {
        Stores.put(db, model, name, 40, 500);
      }
    }
    keep("fresh", live, EmbeddedLsd.open(live), model);

    Database db = EmbeddedLsd.open(live);
    Set<Object> logs = new HashSet<>();
    Path log = null;
    while (Stores.newest(live, ".*\\.log").equals(log) || logs.add(identity(live))) {
      log = Stores.newest(live, ".*\\.log");
      // A scan over many deletes retires the log, long before it is full.
      db.execute(tx -> IntStream.range(0, 1500).forEach(i -> tx.write(Key.of("gone", i), i)));
      db.execute(tx -> IntStream.range(0, 1500).forEach(i -> tx.delete(Key.of("gone", i))));
      db.run(tx -> tx.scan(KeyRange.prefix(Key.of("gone")), 1));
      Stores.put(db, model, "flush", 1, 1);
    }
    keep("recycled", live, db, model);
  }

  private static Object identity(Path live) throws IOException {
    return Files.readAttributes(Stores.newest(live, ".*\\.log"), BasicFileAttributes.class)
        .fileKey();
  }

  /** A copy of a store that is open and at rest is what {@code kill -9} leaves. */
  private static void keep(String name, Path live, Database db, Map<Key, Value> model)
      throws IOException {
    try (db) {
      Stores.put(db, model, name, 100, 400);
      db.execute(tx -> tx.delete(Key.of("first table", 7)));
      model.remove(Key.of("first table", 7));
      db.execute(tx -> tx.write(Key.of("last"), LAST_WORDS + name));
      model.put(Key.of("last"), Value.of(LAST_WORDS + name));
      Path killed = Files.createDirectory(originals.resolve(name + " killed"));
      await()
          .pollInterval(Duration.ofMillis(50))
          .ignoreExceptions()
          .until(
              () -> {
                Map<Path, String> before = Stores.state(live);
                Stores.delete(killed);
                Stores.copy(live, killed);
                return before.equals(Stores.state(live));
              });
    }
    Stores.copy(live, originals.resolve(name + " stopped"));
    CONTENTS.put(name + " killed", Map.copyOf(model));
    CONTENTS.put(name + " stopped", Map.copyOf(model));
  }

  @ParameterizedTest
  @FieldSource("STORES")
  void eachHarmToEachKindOfFileIsHarmlessOrRefused(String store) throws IOException {
    Path original = originals.resolve(store);
    Map<String, List<Path>> kinds =
        Stores.files(original).stream()
            .map(original::relativize)
            .collect(
                Collectors.groupingBy(
                    file -> file.toString().replaceAll("\\d+", ""),
                    TreeMap::new,
                    Collectors.toList()));
    Set<String> refused = new HashSet<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(store.hashCode() + seed);
      for (var kind : kinds.entrySet()) {
        for (Harm harm : Harm.values()) {
          // The other files are the same in all stores, which share the harms to them.
          if (!kind.getKey().matches(".*(log|sst|mark|MANIFEST-)")
              && (harm.ordinal() + seed) % STORES.size() != STORES.indexOf(store)) {
            continue;
          }
          Stores.delete(data);
          Stores.copy(original, data);
          Path file = data.resolve(kind.getValue().get(random.nextInt(kind.getValue().size())));
          harm.apply(file, usedBytes(file), random);
          String what = "%s of %s, %s, seed %d".formatted(harm, file.getFileName(), store, seed);
          if (isRefused(file, CONTENTS.get(store), what)) {
            refused.add(kind.getKey().replaceAll(".*/", ""));
            if (random.nextInt(4) == 0 || SEEDS > 1) {
              assertSalvageIsTruthful(CONTENTS.get(store), what);
            }
          }
        }
      }
    }
    assertThat(refused)
        .containsExactlyInAnyOrder("layout", "mark", "CURRENT", "MANIFEST-", ".log", TABLE);
  }

  private static long usedBytes(Path file) throws IOException {
    int end = Files.readString(file, ISO_8859_1).lastIndexOf(LAST_WORDS);
    return end > 0 && file.toString().endsWith(".log")
        ? end + LAST_WORDS.length()
        : Files.size(file);
  }

  private boolean isRefused(Path harmed, Map<Key, Value> expected, String what) throws IOException {
    Map<Path, String> before = Stores.state(data);
    String name = harmed.getFileName().toString();
    Database db;
    try {
      db = EmbeddedLsd.open(data);
    } catch (LsdException refusal) {
      assertThat(refusal.getMessage()).as(what).contains(name).doesNotContain("\n");
      if (!refusal.getMessage().contains("use a newer version")) {
        assertThat(refusal)
            .as(what)
            .isInstanceOf(DamagedDataException.class)
            .hasMessageContainingAll("restore", "lsd export");
      }
      assertThat(Stores.state(data)).as(what).isEqualTo(before);
      return true;
    }
    try (db) {
      assertThat(Stores.read(db).equals(expected)).as("the whole data after " + what).isTrue();
      return false;
    } catch (LsdException stop) {
      assertThat(name).as(what + ": " + stop).endsWith(TABLE);
      assertThat(stop).as(what).hasMessageContainingAll("is damaged", name, "lsd export");
      return true;
    }
  }

  private void assertSalvageIsTruthful(Map<Key, Value> expected, String what) throws IOException {
    Map<Path, String> before = Stores.state(data);
    List<String> warnings = new ArrayList<>();
    Map<Key, Value> found = Stores.salvage(data, warnings);
    assertThat(Stores.state(data)).as(what).isEqualTo(before);
    if (warnings.isEmpty() || !what.matches(".*\\.(log|sst).*")) {
      assertThat(found.equals(expected)).as("all is salvaged after " + what).isTrue();
    }
  }

  @Test
  void retiredLogDoesNotStandInForTheNewest() throws IOException {
    Stores.copy(originals.resolve("recycled stopped"), data);
    Path log = Stores.newest(data, ".*\\.log");
    Files.delete(log);
    assertThat(Stores.newest(data, ".*\\.log")).exists();

    assertRefused(log.getFileName() + " is missing");
  }

  @Test
  void flippedBitInALogIsRefusedAndCostsSalvageOneCommit() throws IOException {
    Stores.copy(originals.resolve("fresh stopped"), data);
    Path log = Stores.newest(data, ".*\\.log");
    flip(log, Files.size(log) / 4);

    assertRefused(log.getFileName() + " is cut short or changed");
    List<String> warnings = new ArrayList<>();
    Map<Key, Value> whole = CONTENTS.get("fresh stopped");
    assertThat(whole).containsAllEntriesOf(Stores.salvage(data, warnings));
    assertThat(Stores.salvage(data, new ArrayList<>())).hasSize(whole.size() - 1);
    assertThat(warnings).anyMatch(warning -> warning.contains("in the midst of the log are lost"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"fresh stopped", "fresh killed"})
  void manifestCutAnywhereIsRefused(String store) throws IOException {
    Stores.copy(originals.resolve(store), data);
    Path manifest = Stores.newest(data, "MANIFEST.*");
    byte[] whole = Files.readAllBytes(manifest);
    for (int length = 0; length < whole.length; length += 5) {
      Files.write(manifest, Arrays.copyOf(whole, length));
      assertRefused(manifest.getFileName() + " is cut short");
    }
  }

  @Test
  void damagedBlockCostsSalvageOnlyItsOwnKeys() throws IOException {
    Stores.copy(originals.resolve("fresh stopped"), data);
    Path table =
        Stores.files(data).stream()
            .filter(file -> file.toString().endsWith(TABLE) && file.toFile().length() > 15_000)
            .findFirst()
            .orElseThrow();
    flip(table, 10_000);

    List<String> warnings = new ArrayList<>();
    Map<Key, Value> found = Stores.salvage(data, warnings);

    Map<Key, Value> whole = CONTENTS.get("fresh stopped");
    assertThat(whole).containsAllEntriesOf(found);
    assertThat(whole.size() - found.size()).isBetween(1, 9);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains(table.getFileName() + " has a damaged block", "between (\"first table\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fresh", "recycled"})
  void writeThatACrashToreIsNoDamage(String store) throws IOException {
    Path live = Stores.copy(originals.resolve(store + " killed"), data.resolve("live"));
    Path mark = Path.of("partition-0", "mark");
    Path torn = data.resolve("torn");
    try (Database db = EmbeddedLsd.open(live)) {
      byte[] markBefore = Files.readAllBytes(live.resolve(mark));
      db.execute(tx -> tx.write(Key.of("unacknowledged"), LAST_WORDS));
      await()
          .ignoreExceptions()
          .until(
              () -> {
                Map<Path, String> before = Stores.state(live);
                Stores.delete(Files.createDirectories(torn));
                Stores.copy(live, torn);
                return before.equals(Stores.state(live));
              });
      Files.write(torn.resolve(mark), markBefore);
    }
    Path log = Stores.newest(torn, ".*\\.log");
    flip(log, usedBytes(log) - 1);

    for (int start = 0; start < 2; start++) {
      try (Database db = EmbeddedLsd.open(torn)) {
        assertThat(Stores.read(db)).isEqualTo(CONTENTS.get(store + " killed"));
      }
    }
  }

  @Test
  void damageToOnePartitionLeavesTheOthersUnrecovered() throws IOException {
    EmbeddedOptions options = EmbeddedOptions.defaults().withPartitions(3);
    try (Database db = EmbeddedLsd.open(data, options)) {
      Stores.put(db, new HashMap<>(), "key", 30, 10);
    }
    Files.write(Stores.newest(data.resolve("partition-2"), ".*\\.log"), new byte[0]);
    Files.delete(data.resolve("lock"));
    Map<Path, String> before = Stores.state(data);

    assertThatThrownBy(() -> EmbeddedLsd.open(data, options))
        .isInstanceOf(DamagedDataException.class)
        .hasMessageContaining("partition-2");
    assertThat(Stores.state(data)).isEqualTo(before);
  }

  private static void flip(Path file, long offset) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) offset] ^= 1;
    Files.write(file, bytes);
  }

  private void assertRefused(String finding) throws IOException {
    Map<Path, String> before = Stores.state(data);
    assertThatThrownBy(() -> EmbeddedLsd.open(data).close())
        .isInstanceOf(DamagedDataException.class)
        .hasMessageContaining(finding);
    assertThat(Stores.state(data)).isEqualTo(before);
  }
}
