package io.lsd.server.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.LsdException;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** An open RocksDB with its two column families. Any use after {@link #close} crashes the JVM. */
final class Tables implements AutoCloseable {
  final Path folder;
  final RocksDB rocks;

  /** The users' keys. A value is its version in eight bytes, then its encoding. */
  final ColumnFamilyHandle keys;

  /** The partition's own records. */
  final ColumnFamilyHandle records;

  private final DBOptions options = Tuning.database();
  private final ColumnFamilyOptions keyOptions = Tuning.keys();
  private final ColumnFamilyOptions recordOptions = Tuning.records();

  static Tables open(Path folder, boolean create) {
    NativeLibrary.load();
    return new Tables(folder, create);
  }

  private Tables(Path folder, boolean create) {
    this.folder = folder;
    options.setCreateIfMissing(create).setCreateMissingColumnFamilies(create);
    List<ColumnFamilyDescriptor> families =
        List.of(
            new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, keyOptions),
            new ColumnFamilyDescriptor("records".getBytes(UTF_8), recordOptions));
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    try {
      rocks = RocksDB.open(options, folder.toString(), families, handles);
    } catch (RocksDBException failure) {
      closeOptions();
      throw new LsdException(
          "cannot open %s (%s); make room if the disk is full, or restore a backup if it is damaged"
              .formatted(folder, failure.getMessage()),
          failure);
    }
    keys = handles.get(0);
    records = handles.get(1);
  }

  /** The size of the files, of which a compaction may delete some meanwhile. */
  long diskBytes() {
    File[] files = folder.toFile().listFiles();
    return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
  }

  @Override
  public void close() {
    keys.close();
    records.close();
    rocks.close();
    closeOptions();
  }

  private void closeOptions() {
    options.close();
    keyOptions.close();
    recordOptions.close();
  }
}
