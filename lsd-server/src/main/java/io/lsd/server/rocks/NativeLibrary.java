package io.lsd.server.rocks;

import io.lsd.api.LsdException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/**
 * Loads RocksDB's native code. Left to itself RocksDB deletes its unpacked copy only at a clean
 * exit, so a server that is killed again and again would fill the temporary folder.
 */
public final class NativeLibrary {
  /** How glibc and musl say that a library is missing or too old, with its name. */
  private static final Pattern LACKING =
      Pattern.compile(
          "(lib[\\w+-]+\\.so[.\\d]*)(?:: cannot open shared object file|: version .* not found|: No such file or directory \\(needed by)");

  private static boolean loaded;

  private NativeLibrary() {}

  public static synchronized void load() {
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
      throw new LsdException(explain(parent, failure), failure);
    }
  }

  static String explain(Path temporary, Throwable failure) {
    Matcher lacking = LACKING.matcher(String.valueOf(failure.getMessage()));
    if (lacking.find() && !lacking.group(1).startsWith("librocksdb")) {
      return "cannot load RocksDB: the system's library %s is missing or too old (%s); install it%s"
          .formatted(
              lacking.group(1),
              failure.getMessage(),
              lacking.group(1).startsWith("libstdc++")
                  ? ", from the package libstdc++6 or libstdc++"
                  : "");
    }
    return "cannot load RocksDB through %s (%s); set java.io.tmpdir to a folder that has room and allows execution"
        .formatted(temporary, failure);
  }

  /**
   * Refuses a path by which RocksDB would not find the folder. It gets a path in JNI's modified
   * UTF-8, whatever Java's own calls use, and that differs from UTF-8 beyond U+FFFF.
   */
  public static void checkPath(Path folder) {
    String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
    int highest = encoding.equals("UTF-8") || File.separatorChar != '/' ? 0xffff : 0x7f;
    OptionalInt unusable = folder.toString().codePoints().filter(c -> c > highest).findFirst();
    if (unusable.isPresent()) {
      throw new LsdException(
          "cannot use %s: RocksDB cannot open a path with the character U+%04X in it%s; rename the folder, or name it through a symbolic link"
              .formatted(
                  folder,
                  unusable.getAsInt(),
                  unusable.getAsInt() > 0xffff ? "" : " unless the locale is UTF-8"));
    }
  }
}
