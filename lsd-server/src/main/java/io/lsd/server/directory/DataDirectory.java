package io.lsd.server.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.damage.FolderCheck;
import io.lsd.server.rocks.storage.RocksStorage;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A locked data directory that is known to hold the right partitions, each in its own folder. */
public final class DataDirectory implements AutoCloseable {
  /** The file that the directory of a replicated cluster's member has in place of a layout. */
  public static final String MEMBER = "member";

  public static final String LAYOUT = "layout";

  /** The layout file until creation is complete. While it is there, nothing has been committed. */
  private static final String UNFINISHED = "layout.unfinished";

  private static final String FOLDER_PATTERN = "partition-\\d+";
  private static final int MAX_LAYOUT_BYTES = 4096;

  private final Path root;
  private final DirectoryLock lock;

  private final Map<Integer, Long> loggedChanges;

  private DataDirectory(Path root, DirectoryLock lock, Map<Integer, Long> loggedChanges) {
    this.loggedChanges = loggedChanges;
    this.root = root;
    this.lock = lock;
  }

  /** Opens the directory, or creates it if it is missing or empty. A refusal changes nothing. */
  public static DataDirectory open(Path path, Layout layout) {
    Path root = path.toAbsolutePath();
    try {
      // Before the lock too, whose file must not be left in someone else's directory.
      if (holdsStore(root, layout) && !Files.exists(root.resolve(DirectoryLock.FILE))) {
        checkFolders(root, layout);
      }
      Directories.create(root);
      DirectoryLock lock = DirectoryLock.take(root);
      try {
        Map<Integer, Long> loggedChanges = Map.of();
        if (holdsStore(root, layout)) {
          loggedChanges = checkFolders(root, layout);
          migrate(root, layout);
        } else {
          create(root, layout);
        }
        return new DataDirectory(root, lock, loggedChanges);
      } catch (IOException | RuntimeException failure) {
        lock.close();
        throw failure;
      }
    } catch (IOException failure) {
      throw unusable(root, failure);
    }
  }

  /** Whether {@link #open} would create the directory. It changes nothing, and may refuse alike. */
  public static boolean isNew(Path path, Layout layout) {
    Path root = path.toAbsolutePath();
    try {
      return !holdsStore(root, layout);
    } catch (IOException failure) {
      throw unusable(root, failure);
    }
  }

  private static LsdException unusable(Path root, IOException failure) {
    throw Directories.unusable(root, failure);
  }

  /** For each partition, how many changes were only in its log. Empty if it was just created. */
  public Map<Integer, Long> loggedChanges() {
    return loggedChanges;
  }

  /** The RocksDB folder of a partition. */
  public Path folder(int partition) {
    return folder(root, partition);
  }

  private static Path folder(Path root, int partition) {
    return root.resolve("partition-" + partition);
  }

  /** Whether the store is there. False if it may be created; anything else is refused. */
  private static boolean holdsStore(Path root, Layout wanted) throws IOException {
    if (!Files.exists(root)) {
      return false;
    }
    if (!Files.isDirectory(root)) {
      throw new IOException("it is a file; name a directory");
    }
    checkWritable(root);
    List<String> names = Directories.names(root);
    if (names.contains(MEMBER)) {
      throw new IOException(
          "it belongs to a member of a replicated cluster; start it as before, with --members or --join");
    }
    if (names.contains(LAYOUT)) {
      Layout found = readLayout(root).layout();
      if (!found.equals(wanted)) {
        throw new IOException(
            "it holds %s, but was opened as %s; open it as it was created, or move the data with lsd export and lsd import"
                .formatted(found, wanted));
      }
      return true;
    }
    if (!names.contains(UNFINISHED)
        && names.stream().anyMatch(name -> name.matches(FOLDER_PATTERN))) {
      throw new DamagedDataException(root, "it has partitions but no layout file");
    }
    for (String name : names) {
      boolean leftOver =
          names.contains(UNFINISHED) && (name.equals(UNFINISHED) || name.matches(FOLDER_PATTERN));
      if (!leftOver && !name.equals(DirectoryLock.FILE) && !name.equals("lost+found")) {
        throw new IOException(
            "it has '%s' in it but no layout file, so it is not LSD's; choose an empty directory"
                .formatted(name));
      }
    }
    return false;
  }

  /** Checks every folder before any is recovered, so that a refusal leaves them all as they are. */
  private static Map<Integer, Long> checkFolders(Path root, Layout layout) throws IOException {
    Map<Integer, Long> loggedChanges = new TreeMap<>();
    int format = readLayout(root).format();
    for (int partition : layout.held()) {
      Path folder = folder(root, partition);
      if (!Files.isDirectory(folder)) {
        throw new DamagedDataException(root, folder.getFileName() + " is missing");
      }
      checkWritable(folder);
      Layout.Stored found = readLayout(folder);
      if (!found.layout().equals(Layout.partition(partition, layout.partitions()))) {
        throw new DamagedDataException(
            root,
            "its folder " + folder.getFileName() + " holds " + found.layout(),
            "put the right one back",
            null);
      }
      loggedChanges.put(partition, FolderCheck.whole(folder, Math.max(format, found.format()) > 1));
    }
    return loggedChanges;
  }

  /** Moves a directory of an older format to this one. After a crash, the next start goes on. */
  private static void migrate(Path root, Layout layout) throws IOException {
    if (readLayout(root).format() < Layout.FORMAT) {
      for (int partition : layout.held()) {
        Path folder = folder(root, partition);
        if (readLayout(folder).format() == 1) {
          FolderCheck.addMark(folder);
        }
        replaceLayout(folder, Layout.partition(partition, layout.partitions()));
      }
      replaceLayout(root, layout);
    }
  }

  private static void replaceLayout(Path directory, Layout layout) throws IOException {
    Path next = directory.resolve(LAYOUT + ".new");
    writeLayout(next, layout);
    Files.move(next, directory.resolve(LAYOUT), StandardCopyOption.ATOMIC_MOVE);
    Directories.sync(directory);
  }

  private static void checkWritable(Path directory) throws AccessDeniedException {
    if (!Files.isWritable(directory)) {
      throw new AccessDeniedException(directory.toString());
    }
  }

  private static void create(Path root, Layout layout) throws IOException {
    writeLayout(root.resolve(UNFINISHED), layout);
    for (String name : Directories.names(root)) {
      if (name.matches(FOLDER_PATTERN)) {
        Directories.delete(root.resolve(name));
      }
    }
    for (int partition : layout.held()) {
      Path folder = folder(root, partition);
      RocksStorage.create(folder);
      FolderCheck.addMark(folder);
      writeLayout(folder.resolve(LAYOUT), Layout.partition(partition, layout.partitions()));
    }
    Directories.sync(root);
    Files.move(root.resolve(UNFINISHED), root.resolve(LAYOUT), StandardCopyOption.ATOMIC_MOVE);
    Directories.sync(root);
  }

  static Layout.Stored readLayout(Path directory) throws IOException {
    Path file = directory.resolve(LAYOUT);
    if (!Files.exists(file)) {
      throw new DamagedDataException(directory, "the layout file is missing");
    }
    try (var in = Files.newInputStream(file)) {
      return Layout.parse(new String(in.readNBytes(MAX_LAYOUT_BYTES), ISO_8859_1))
          .orElseThrow(
              () -> new DamagedDataException(directory, "the layout file is damaged or not LSD's"));
    } catch (IllegalArgumentException newer) {
      throw new IOException(file + " says that " + newer.getMessage(), newer);
    }
  }

  private static void writeLayout(Path file, Layout layout) throws IOException {
    Files.writeString(
        file,
        layout.text(),
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Directories.sync(requireNonNull(file.getParent()));
  }

  @Override
  public void close() {
    lock.close();
  }
}
