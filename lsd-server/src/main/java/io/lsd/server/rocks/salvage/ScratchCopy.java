package io.lsd.server.rocks.salvage;

import io.lsd.server.rocks.FileKind;
import io.lsd.server.rocks.ReplicaLog;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.server.rocks.TableFile;
import io.lsd.server.rocks.Tables;
import io.lsd.server.rocks.damage.Manifest;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * A temporary RocksDB over links to the table files of a folder, into which that folder's logs can
 * be replayed. The folder itself is only read.
 */
final class ScratchCopy implements ReplicaLog.Target, AutoCloseable {
  private final Path source;
  private final Tables tables;
  private final ReadOptions reading;
  private final List<RocksIterator> cursors = new ArrayList<>();

  private interface Filler {
    void fill(Path scratch) throws IOException;
  }

  /** With the folder's own manifest. */
  static ScratchCopy of(Path source) throws IOException, RocksDBException {
    String manifest = Manifest.name(Manifest.current(source));
    return open(
        source,
        false,
        scratch -> {
          for (String name : List.of(Manifest.CURRENT, manifest)) {
            Files.copy(source.resolve(name), scratch.resolve(name));
          }
          for (long table : FileKind.TABLE.numbers(source)) {
            link(source, scratch, table);
          }
        });
  }

  /**
   * With the table files that can be opened, whatever the manifest says.
   *
   * @param flawless whether to leave out those with a damaged block too
   * @param leftOut is told the name of each that is left out
   */
  static ScratchCopy ofTables(Path source, boolean flawless, Consumer<String> leftOut)
      throws IOException, RocksDBException {
    List<MadeUpManifest.Table> usable = new ArrayList<>();
    for (long number : FileKind.TABLE.numbers(source)) {
      Path file = source.resolve(FileKind.TABLE.fileName(number));
      Optional<String> family = TableFile.family(file, flawless);
      if (family.isPresent()) {
        usable.add(
            new MadeUpManifest.Table(number, Files.size(file), family.get().equals("records")));
      } else {
        leftOut.accept(FileKind.TABLE.fileName(number));
      }
    }
    return open(
        source,
        true,
        scratch -> {
          MadeUpManifest.write(scratch, usable);
          for (MadeUpManifest.Table table : usable) {
            link(source, scratch, table.number());
          }
        });
  }

  private static ScratchCopy open(Path source, boolean madeUp, Filler filler)
      throws IOException, RocksDBException {
    Path scratch = Files.createTempDirectory("lsd-salvage");
    try {
      filler.fill(scratch);
      Tables tables =
          Tables.open(
              scratch,
              options -> options.setAvoidFlushDuringShutdown(true).setRecycleLogFileNum(0),
              family ->
                  family
                      .setDisableAutoCompactions(true)
                      .setForceConsistencyChecks(false)
                      .setMinTombstonesForRangeConversion(0));
      return new ScratchCopy(source, tables, madeUp);
    } catch (IOException | RocksDBException | RuntimeException failure) {
      delete(scratch);
      throw failure;
    }
  }

  @SuppressWarnings("deprecation") // RocksDB has no other way to look beneath a range delete.
  private ScratchCopy(Path source, Tables tables, boolean madeUp) {
    this.source = source;
    this.tables = tables;
    // Without the true order of the files, a range delete could hide what was written after it.
    this.reading = new ReadOptions().setFillCache(false).setIgnoreRangeDeletions(madeUp);
  }

  private static void link(Path source, Path scratch, long table) throws IOException {
    String name = FileKind.TABLE.fileName(table);
    try {
      Files.createSymbolicLink(scratch.resolve(name), source.resolve(name).toAbsolutePath());
    } catch (UnsupportedOperationException | FileSystemException noLinks) {
      Files.copy(source.resolve(name), scratch.resolve(name));
    }
  }

  /** RocksDB's number of the last change in the table files. Only before the replay. */
  long flushed() {
    return tables.rocks.getLatestSequenceNumber();
  }

  /** How many table files the manifest lists. */
  int tableCount() {
    return tables.rocks.getLiveFilesMetaData().size();
  }

  /**
   * Applies each batch of the logs that is whole and comes after that change.
   *
   * @return whether it applied batches that follow a lost one
   */
  boolean replay(long after) throws IOException, RocksDBException {
    long reached = after;
    boolean skipped = false;
    try (WriteOptions unlogged = new WriteOptions().setDisableWAL(true)) {
      for (long log : FileKind.LOG.numbers(source)) {
        LogScanner scanner = new LogScanner(source, log);
        for (byte[] bytes = scanner.next(); bytes != null; bytes = scanner.next()) {
          long first = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong();
          try (WriteBatch batch = new WriteBatch(bytes)) {
            if (first > reached && batch.count() > 0) {
              skipped |= first > reached + 1 && reached >= 0;
              reached = first + batch.count() - 1;
              tables.rocks.write(unlogged, batch);
            }
          }
        }
      }
    }
    return skipped;
  }

  @Override
  public byte @Nullable [] record(byte[] name) {
    try {
      return tables.rocks.get(tables.records, reading, name);
    } catch (RocksDBException damaged) {
      return null;
    }
  }

  @Override
  public void write(ReplicaStore.Source changes) throws IOException {
    try (WriteOptions unlogged = new WriteOptions().setDisableWAL(true)) {
      ReplicaStore.write(tables, unlogged, changes);
    } catch (RocksDBException failure) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  /** An iterator over the records or the keys, which is closed with this. */
  RocksIterator cursor(boolean records) {
    RocksIterator cursor =
        tables.rocks.newIterator(records ? tables.records : tables.keys, reading);
    cursors.add(cursor);
    return cursor;
  }

  private static void delete(Path scratch) {
    Arrays.stream(Objects.requireNonNullElse(scratch.toFile().listFiles(), new File[0]))
        .forEach(File::delete);
    scratch.toFile().delete();
  }

  @Override
  public void close() {
    cursors.forEach(RocksIterator::close);
    reading.close();
    tables.close();
    delete(tables.folder);
  }
}
