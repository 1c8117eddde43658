package io.lsd.server.directory;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.server.rocks.NativeLibrary;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** What it takes to make changes to folders last. */
public final class Directories {
  private Directories() {}

  /** Syncs each new level into its parent: a power cut must not take the whole store away. */
  public static void create(Path directory) throws IOException {
    NativeLibrary.checkPath(directory);
    Path parent = directory.getParent();
    if (parent != null && !Files.isDirectory(directory)) {
      if (Files.isRegularFile(directory) || Files.isSymbolicLink(directory)) {
        throw new IOException(directory + " is not a directory");
      }
      create(parent);
      Files.createDirectories(directory);
      sync(parent);
    }
  }

  public static void sync(Path directory) throws IOException {
    // Windows cannot open a directory.
    if (File.separatorChar == '/') {
      try (FileChannel channel = FileChannel.open(directory)) {
        channel.force(true);
      }
    }
  }

  /** Gives a file or folder another name beside its own, at once and for good. */
  public static void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    sync(requireNonNull(to.getParent()));
  }

  /** Deletes a file, or a folder with all in it, if it is there. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      for (String name : names(path)) {
        delete(path.resolve(name));
      }
    }
    Files.deleteIfExists(path);
  }

  /** The entries of a folder, sorted. */
  public static List<String> names(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    }
  }

  /** Why a data directory cannot be used, for the user. */
  public static LsdException unusable(Path root, IOException failure) {
    String reason =
        failure instanceof AccessDeniedException denied
            ? "no permission for " + denied.getFile() + "; change its owner or its mode"
            : failure.getMessage();
    return new LsdException("cannot use the data directory " + root + ": " + reason, failure);
  }
}
