package io.lsd.server.directory;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps all others out of a directory. The system frees it when the process dies. */
public final class DirectoryLock implements AutoCloseable {
  public static final String FILE = "lock";

  private static final String IN_THIS_PROCESS =
      "it is already open in this process; close it first";

  /** Checked first, because closing a second channel to the file would free the first's lock. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path directory;
  private final FileChannel channel;

  private DirectoryLock(Path directory, FileChannel channel) {
    this.directory = directory;
    this.channel = channel;
  }

  public static DirectoryLock take(Path path) throws IOException {
    return take(path, false);
  }

  /** For reading alone. The lock's file must be there. */
  static DirectoryLock share(Path path) throws IOException {
    return take(path, true);
  }

  private static DirectoryLock take(Path path, boolean shared) throws IOException {
    Path directory = path.toRealPath();
    if (!HELD.add(directory)) {
      throw new IOException(IN_THIS_PROCESS);
    }
    try {
      return new DirectoryLock(directory, lock(directory.resolve(FILE), shared));
    } catch (IOException | RuntimeException failure) {
      HELD.remove(directory);
      throw failure;
    }
  }

  private static FileChannel lock(Path file, boolean shared) throws IOException {
    FileChannel channel = shared ? FileChannel.open(file) : FileChannel.open(file, CREATE, WRITE);
    try {
      if (channel.tryLock(0, Long.MAX_VALUE, shared) == null) {
        throw new IOException("another process is using it; stop that one or choose another");
      }
      return channel;
    } catch (IOException | OverlappingFileLockException failure) {
      channel.close();
      throw failure instanceof IOException io ? io : new IOException(IN_THIS_PROCESS, failure);
    }
  }

  @Override
  public synchronized void close() {
    if (channel.isOpen()) {
      try {
        channel.close();
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      } finally {
        HELD.remove(directory);
      }
    }
  }
}
