package io.lsd.server.directory;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.Value;
import io.lsd.cc.Directive;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.salvage.SalvagedFolder;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries that can be read from a stopped server's directory, damaged or not, in key order. It
 * changes nothing there, and keeps servers out until it is closed.
 */
public final class Salvage implements Iterator<Entry>, AutoCloseable {
  private static final Pattern FOLDER = Pattern.compile("partition-(0|[1-9]\\d{0,3})");

  /** Knows one kind of directory. */
  public interface Reader {
    /**
     * Chooses among the partitions' folders, warns of those that are lacking, and says how to open
     * each.
     */
    Map<Integer, Supplier<SalvagedFolder>> choose(
        Path directory, Map<Integer, Path> found, Consumer<String> warnings) throws IOException;
  }

  private final Map<Integer, SalvagedFolder> folders = new TreeMap<>();
  private final Merge<Value> values = new Merge<>();
  private final Merge<Directive.Expire> expiries = new Merge<>();
  private @Nullable DirectoryLock lock;

  /** The warnings say what may be missing, now and as reading comes upon it. */
  public static Salvage open(Path directory, Consumer<String> warnings) {
    return open(directory, Salvage::unreplicated, warnings);
  }

  /** The same, for another kind of directory than an unreplicated server's. */
  public static Salvage open(Path directory, Reader reader, Consumer<String> warnings) {
    Salvage salvage = new Salvage();
    try {
      salvage.read(directory, reader, warnings);
      return salvage;
    } catch (IOException failure) {
      salvage.close();
      String reason =
          failure instanceof AccessDeniedException denied
              ? "no permission for " + denied.getFile()
              : failure.getMessage();
      throw new LsdException(
          "cannot read the data directory " + directory + ": " + reason, failure);
    } catch (RuntimeException failure) {
      salvage.close();
      throw failure;
    }
  }

  private Salvage() {}

  /** Whether the directory is a member's, or has replicas' folders in it. */
  public static boolean isReplicated(Path directory) {
    try {
      return Files.exists(directory.resolve(DataDirectory.MEMBER))
          || findFolders(directory).values().stream()
              .anyMatch(
                  folder ->
                      Files.exists(folder.resolve("store"))
                          || Files.exists(folder.resolve("raft")));
    } catch (IOException unreadable) {
      // Opening it gives the reason.
      return false;
    }
  }

  private void read(Path directory, Reader reader, Consumer<String> warnings) throws IOException {
    Map<Integer, Path> found = findFolders(directory);
    if (Files.exists(directory.resolve(DirectoryLock.FILE))) {
      lock = DirectoryLock.share(directory);
    }
    Map<Integer, Supplier<SalvagedFolder>> chosen = reader.choose(directory, found, warnings);
    InDoubt inDoubt = new InDoubt();
    chosen.forEach(
        (partition, opener) -> {
          SalvagedFolder folder = opener.get();
          folders.put(partition, folder);
          folder.forEachRecord((name, content) -> inDoubt.add(partition, name, content));
        });
    folders.forEach(
        (partition, folder) -> {
          Unapplied committed = inDoubt.committedOn(partition, chosen.keySet(), warnings);
          values.add(folder::nextValue, committed::hidesValue);
          values.add(committed.values());
          expiries.add(folder::nextExpiry, committed::hidesExpiry);
          expiries.add(committed.expiries());
        });
  }

  private static Map<Integer, Path> findFolders(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      throw new IOException("there is no such directory");
    }
    Map<Integer, Path> found = new TreeMap<>();
    try (Stream<Path> entries = Files.list(directory)) {
      for (Path entry : entries.filter(Files::isDirectory).toList()) {
        Matcher name = FOLDER.matcher(entry.getFileName().toString());
        if (name.matches()) {
          found.put(Integer.parseInt(name.group(1)), entry);
        }
      }
    }
    if (found.isEmpty()) {
      throw new IOException(
          Files.exists(directory.resolve(DataDirectory.MEMBER))
              ? "this member holds no replica; salvage another"
              : "it has no folder partition-N; name what the server had as --data");
    }
    return found;
  }

  private static Map<Integer, Supplier<SalvagedFolder>> unreplicated(
      Path directory, Map<Integer, Path> found, Consumer<String> warnings) {
    warnOfOthers(directory, found, warnings);
    Map<Integer, Supplier<SalvagedFolder>> chosen = new TreeMap<>();
    found.forEach(
        (partition, path) -> chosen.put(partition, () -> new SalvagedFolder(path, warnings)));
    return chosen;
  }

  /** Any layout file that can be read tells the size of the cluster. */
  private static void warnOfOthers(
      Path directory, Map<Integer, Path> found, Consumer<String> warnings) {
    Optional<Layout> layout =
        Stream.concat(Stream.of(directory), found.values().stream())
            .flatMap(place -> layout(place).stream())
            .findFirst();
    if (layout.isEmpty()) {
      warnings.accept(
          "no layout file of a known format tells whether there are other partitions than "
              + found.keySet());
    } else if (found.size() < layout.get().partitions()) {
      warnings.accept(
          "of %d partitions only %s %s here; the keys of the others are missing"
              .formatted(
                  layout.get().partitions(), found.keySet(), found.size() == 1 ? "is" : "are"));
    }
  }

  private static Optional<Layout> layout(Path place) {
    try {
      return Optional.of(DataDirectory.readLayout(place).layout());
    } catch (IOException | DamagedDataException unusable) {
      return Optional.empty();
    }
  }

  /**
   * The expiries in key order, with absolute times. After damage, some may be of keys that are
   * lost.
   */
  public Iterator<Map.Entry<Key, Directive.Expire>> expiries() {
    return expiries;
  }

  @Override
  public boolean hasNext() {
    return values.hasNext();
  }

  @Override
  public Entry next() {
    Map.Entry<Key, Value> next = values.next();
    return new Entry(next.getKey(), next.getValue());
  }

  @Override
  public void close() {
    values.clear();
    expiries.clear();
    folders.values().forEach(SalvagedFolder::close);
    folders.clear();
    if (lock != null) {
      lock.close();
    }
  }
}
