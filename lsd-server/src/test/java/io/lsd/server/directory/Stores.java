package io.lsd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Fills, copies and reads data directories. */
final class Stores {
  private Stores() {}

  /** Commits each key on its own, with a value that does not compress. */
  static void put(Database db, Map<Key, Value> model, String name, int count, int bytes) {
    Random random = new Random(model.size());
    for (int i = 0; i < count; i++) {
      byte[] value = new byte[bytes];
      random.nextBytes(value);
      Key key = Key.of(name, i);
      db.execute(tx -> tx.write(key, Value.of(value)));
      model.put(key, Value.of(value));
    }
  }

  static Map<Key, Value> read(Database db) {
    return db.snapshot(
        view -> view.stream(KeyRange.all()).collect(Collectors.toMap(Entry::key, Entry::value)));
  }

  static Map<Key, Value> salvage(Path data, List<String> warnings) {
    List<Entry> entries = new ArrayList<>();
    try (Salvage salvage = Salvage.open(data, warnings::add)) {
      salvage.forEachRemaining(entries::add);
    }
    assertThat(entries).extracting(Entry::key).isSorted();
    return entries.stream().collect(Collectors.toMap(Entry::key, Entry::value));
  }

  /** It may be in use, so a file may go while it is listed. */
  static List<Path> files(Path directory) throws IOException {
    List<Path> files = new ArrayList<>();
    try (Stream<Path> entries = Files.list(directory)) {
      for (Path entry : entries.sorted().toList()) {
        files.addAll(Files.isDirectory(entry) ? files(entry) : List.of(entry));
      }
    }
    return files;
  }

  static Path newest(Path directory, String pattern) throws IOException {
    return files(directory).stream()
        .filter(file -> file.getFileName().toString().matches(pattern))
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  static Path copy(Path from, Path to) throws IOException {
    for (Path file : files(from)) {
      Path target = to.resolve(from.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target);
    }
    return to;
  }

  static void delete(Path directory) throws IOException {
    for (Path file : files(directory)) {
      Files.delete(file);
    }
  }

  /** Each file's size and time, which any write changes. */
  static Map<Path, String> state(Path directory) throws IOException {
    Map<Path, String> state = new TreeMap<>();
    for (Path file : files(directory)) {
      state.put(file, Files.size(file) + " " + Files.getLastModifiedTime(file));
    }
    return state;
  }
}
