package io.lsd.tools.backup;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A file that gets its name only once it is whole and synced. Only its owner can read it. */
final class PendingFile implements AutoCloseable {
  private final Path target;
  private final boolean overwrite;
  private final Path directory;
  private final Path partial;
  private final ExitHook cleanUp;

  PendingFile(Path file, boolean overwrite) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException(file + " is not a regular file; name one, or - for standard output");
    }
    if (!overwrite && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw exists(file);
    }
    this.target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    this.overwrite = overwrite;
    directory = requireNonNull(target.getParent());
    if (!Files.isDirectory(directory)) {
      throw new IOException("cannot write " + file + ": there is no directory " + directory);
    }
    try {
      partial = Files.createTempFile(directory, "lsd-export-", ".partial");
    } catch (AccessDeniedException denied) {
      throw new IOException("cannot write in " + directory + ": permission denied", denied);
    }
    cleanUp = new ExitHook(() -> partial.toFile().delete());
  }

  OutputStream open() throws IOException {
    return Files.newOutputStream(partial, StandardOpenOption.WRITE);
  }

  void publish() throws IOException {
    try (FileChannel content = FileChannel.open(partial, StandardOpenOption.WRITE)) {
      content.force(true);
    }
    try {
      if (overwrite) {
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
      } else {
        Files.move(partial, target);
      }
    } catch (FileAlreadyExistsException appearedMeanwhile) {
      throw exists(target);
    }
    try (FileChannel names = FileChannel.open(directory)) {
      names.force(true);
    } catch (AccessDeniedException ignored) {
      // Windows cannot open a directory.
    }
  }

  @Override
  public void close() throws IOException {
    try (cleanUp) {
      Files.deleteIfExists(partial);
    }
  }

  private static IOException exists(Path file) {
    return new IOException(file + " already exists; pass --overwrite to replace it");
  }
}
