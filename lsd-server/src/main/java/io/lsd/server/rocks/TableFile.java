package io.lsd.server.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Optional;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;

/** Looks into one table file, without the manifest. */
public final class TableFile {
  private TableFile() {}

  /** Reads every block, and compares its checksum. */
  static void verify(Path file) throws RocksDBException {
    try (Options options = new Options();
        SstFileReader reader = new SstFileReader(options)) {
      reader.open(file.toString());
      reader.verifyChecksum();
    }
  }

  /** The name of its column family. Empty if it cannot be opened or, if asked, read throughout. */
  public static Optional<String> family(Path file, boolean throughout) {
    NativeLibrary.checkPath(file);
    try (Options options = new Options();
        SstFileReader reader = new SstFileReader(options)) {
      reader.open(file.toString());
      if (throughout) {
        reader.verifyChecksum();
      }
      return Optional.of(new String(reader.getTableProperties().getColumnFamilyName(), UTF_8));
    } catch (RocksDBException unreadable) {
      return Optional.empty();
    }
  }
}
