package io.lsd.tools.archive;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;

/**
 * A backup directory in the hands of its one writer. A file is synced before an index names it, and
 * removed only after an index that does not, so a crash at any point leaves a whole backup.
 */
final class Directory implements Closeable {
  /** A copy that lists the directory and then reads the files must still find one of them. */
  private static final int INDEXES_KEPT = 12;

  private final Path path;
  private final FileChannel lock;
  private final Deque<String> indexes = new ArrayDeque<>();
  private Index index;
  private long nextIndex;

  private Directory(Path path, FileChannel lock, String cluster) {
    this.path = path;
    this.lock = lock;
    this.index = new Index(cluster, List.of());
  }

  /** Makes it if need be, takes it for this cluster, and clears what a crash has left. */
  static Directory open(Path path, String cluster) throws IOException {
    if (!Files.exists(path)) {
      Files.createDirectories(path);
      FileOutput.syncNames(requireNonNull(path.toAbsolutePath().getParent()));
    } else if (!Files.isDirectory(path)) {
      throw new IOException(path + " is not a directory; for a single file, use lsd export");
    }
    refuseForeign(path);
    FileChannel lock =
        FileChannel.open(
            path.resolve(Format.LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try {
      if (!tryLock(lock)) {
        throw new IOException(
            path + " is in use by another lsd backup; stop that, or name another directory");
      }
      Directory directory = new Directory(path, lock, cluster);
      directory.recover();
      return directory;
    } catch (IOException | RuntimeException failure) {
      lock.close();
      throw failure;
    }
  }

  private static void refuseForeign(Path path) throws IOException {
    List<String> names = Index.list(path);
    boolean empty =
        names.stream().allMatch(name -> name.equals("lost+found") || name.startsWith("."));
    if (!empty && !names.contains(Format.LOCK) && !isStarted(names)) {
      throw new IOException(
          path + " has other files and no backup; name an empty or new directory");
    }
  }

  private static boolean isStarted(List<String> names) {
    return names.stream()
        .anyMatch(Format.INDEX.asMatchPredicate().or(Format.DATA.asMatchPredicate()));
  }

  private static boolean tryLock(FileChannel lock) throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  private void recover() throws IOException {
    List<String> names = Index.list(path);
    if (isStarted(names)) {
      Index stored = Index.read(path, names);
      if (!stored.cluster().equals(index.cluster())) {
        throw new IOException(
            path
                + " holds the backup of another cluster; check --connect, or name a new directory");
      }
      index = stored;
      indexes.addAll(Index.indexesAmong(names));
      Matcher newest = Format.INDEX.matcher(indexes.getLast());
      nextIndex = Long.parseLong(newest.replaceFirst("$1")) + 1;
      checkPresent(Set.copyOf(names));
    }
    Set<String> needed = index.files();
    for (String name : names) {
      if (Format.PARTIAL.matcher(name).matches()
          || (Format.DATA.matcher(name).matches() && !needed.contains(name))) {
        Files.delete(path.resolve(name));
      }
    }
    if (indexes.isEmpty()) {
      commit(index);
    }
  }

  /** What can be seen without reading the files, which would take as long as a restore. */
  private void checkPresent(Set<String> names) throws IOException {
    for (Chain chain : index.chains()) {
      String missing = chain.files().filter(name -> !names.contains(name)).findFirst().orElse(null);
      if (missing != null) {
        throw DamagedBackupException.missing(path.resolve(missing));
      }
      for (Chain.Start base : chain.bases()) {
        if (Files.size(path.resolve(base.file())) != base.bytes()) {
          throw DamagedBackupException.changed(path.resolve(base.file()));
        }
      }
    }
  }

  Index index() {
    return index;
  }

  Path resolve(String name) {
    return path.resolve(name);
  }

  /** A stamp that names neither a base nor a chain. */
  String newStamp() {
    for (Instant time = Instant.now(); ; time = time.plusMillis(1)) {
      String stamp = Format.stamp(time);
      if (!Files.exists(resolve(Format.base(stamp)))
          && index.chains().stream().noneMatch(chain -> chain.stamp().equals(stamp))) {
        return stamp;
      }
    }
  }

  void commit(Index next) throws IOException {
    String name = Format.index(nextIndex++);
    next.write(path.resolve(name));
    index = next;
    indexes.add(name);
    keepIndexes(INDEXES_KEPT);
  }

  private void keepIndexes(int count) throws IOException {
    while (indexes.size() > count) {
      Files.deleteIfExists(path.resolve(indexes.remove()));
    }
  }

  /** Removes what no restore to that date or a later one needs. */
  void prune(Instant date) throws IOException {
    Index needed = index.neededFrom(date);
    if (needed.bases() < index.bases()) {
      // A base must be sound before those that could stand in for it go.
      FileInput.open(resolve(needed.chains().get(0).bases().get(0).file())).close();
      Set<String> before = index.files();
      // This makes room for the next index on a full disk.
      keepIndexes(1);
      commit(needed);
      keepIndexes(1);
      Set<String> after = needed.files();
      for (String name : before) {
        if (!after.contains(name)) {
          Files.deleteIfExists(resolve(name));
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
