package io.lsd.server.rocks;

import io.lsd.api.LsdException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/**
 * Loads RocksDB's native code. Left to itself RocksDB deletes its unpacked copy only at a clean
 * exit, so a server that is killed again and again would fill the temporary folder.
 */
final class NativeLibrary {
  private static boolean loaded;

  private NativeLibrary() {}

  static synchronized void load() {
    if (loaded) {
      return;
    }
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      File folder = Files.createTempDirectory(parent, "lsd-rocksdb").toFile();
      // Windows cannot delete a loaded library.
      folder.deleteOnExit();
      try {
        NativeLibraryLoader.getInstance().loadLibrary(folder.getPath());
        RocksDB.loadLibrary();
        loaded = true;
      } finally {
        Arrays.stream(Objects.requireNonNullElse(folder.listFiles(), new File[0]))
            .forEach(File::delete);
        folder.delete();
      }
    } catch (RuntimeException failure) {
      String library = Environment.getJniLibraryFileName("rocksdb");
      if (RocksDB.class.getResource("/" + library) != null) {
        throw failure;
      }
      throw new LsdException(
          "this installation has no RocksDB for %s on %s (%s); install the archive for this platform, or the universal one, whose name has no platform"
              .formatted(
                  System.getProperty("os.name") + (library.contains("musl") ? " with musl" : ""),
                  System.getProperty("os.arch"),
                  library),
          failure);
    } catch (IOException | UnsatisfiedLinkError failure) {
      throw new LsdException(
          "cannot load RocksDB through %s (%s); set java.io.tmpdir to a folder that has room and allows execution"
              .formatted(parent, failure),
          failure);
    }
  }
}
