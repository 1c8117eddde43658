package io.lsd.server.rocks.damage;

import io.lsd.api.LsdException;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.Failures;
import io.lsd.server.rocks.FileKind;
import io.lsd.server.rocks.NativeLibrary;
import io.lsd.server.rocks.TableFile;
import io.lsd.server.rocks.Tables;
import io.lsd.server.socket.FileBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rocksdb.AbstractWalFilter;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.VectorMemTableConfig;

/**
 * Finds damage to a RocksDB folder that nobody has open, and changes nothing in it. Opened for
 * writing, RocksDB would take much damage for a crash, and delete what it had not recovered.
 */
public final class FolderCheck {
  private FolderCheck() {}

  /**
   * Checks a folder whose log holds its latest commits.
   *
   * @param marked false for a folder of storage format 1, which need not have a mark
   * @return how many changes are only in the log, for recovery to replay
   * @throws DamagedDataException unless recovery will bring back all that is known to be synced
   */
  public static long whole(Path folder, boolean marked) {
    try {
      SyncMark mark = marked || hasMark(folder) ? SyncMark.read(folder) : SyncMark.NOTHING;
      mark.manifest().check(folder);
      long flushed = tables(folder);
      if (FileKind.LOG.numbers(folder).isEmpty()) {
        String log = mark.log() == 0 ? "the .log file" : FileKind.LOG.fileName(mark.log());
        throw new DamagedDataException(folder, log + " is missing");
      }
      try (LogAudit audit = new LogAudit(flushed)) {
        replay(folder, audit);
        audit.conclude(folder, mark);
        return audit.reached() - flushed;
      }
    } catch (IOException | RocksDBException failure) {
      throw Failures.of("check", folder, failure);
    }
  }

  /**
   * Checks that the manifest can be read, that each table file in it is there with its size and
   * identity, and that the records can be read. It ignores logs and the mark. A manifest that has
   * lost its end may pass as an earlier one, so the caller compares the result with what it knows.
   *
   * @return RocksDB's number of the last change in the table files
   */
  public static long tables(Path folder) {
    NativeLibrary.load();
    try {
      Manifest.current(folder);
      // Only opening all at once compares their ids, and no client is connected yet at a start.
      boolean atOnce =
          FileKind.TABLE.numbers(folder).size() <= 4L * FileBudget.ofProcess().storeFiles();
      try (AbstractWalFilter noLogs = LogAudit.skippingAll();
          Tables tables = inspect(folder, noLogs, atOnce);
          RocksIterator records = tables.rocks.newIterator(tables.records)) {
        if (!atOnce) {
          openEach(tables);
        }
        records.seekToFirst();
        while (records.isValid()) {
          records.next();
        }
        records.status();
        return tables.rocks.getLatestSequenceNumber();
      } catch (RocksDBException failure) {
        throw blame(folder, failure);
      }
    } catch (IOException failure) {
      throw Failures.of("check", folder, failure);
    }
  }

  /**
   * Checks a replica's store that nobody has open, changes nothing, and returns one of its records.
   *
   * @param everyBlock whether to read all the data too
   * @throws DamagedDataException if it is damaged
   */
  public static byte @Nullable [] replica(Path folder, byte[] name, boolean everyBlock) {
    tables(folder);
    try (Tables tables = Tables.openReadOnly(folder, options -> {}, family -> {})) {
      if (everyBlock) {
        tables.rocks.verifyChecksum();
      }
      return tables.rocks.get(tables.records, name);
    } catch (RocksDBException failure) {
      throw Failures.of("check", folder, failure);
    }
  }

  private static void openEach(Tables tables) {
    for (LiveFileMetaData file : tables.rocks.getLiveFilesMetaData()) {
      Path path = Path.of(file.path(), file.fileName());
      if (path.toFile().length() != file.size() || TableFile.family(path, false).isEmpty()) {
        throw new DamagedDataException(tables.folder, path.getFileName() + " cannot be read");
      }
    }
  }

  /**
   * RocksDB often suspects the manifest when it cannot open a table file, and leaves that unnamed.
   */
  private static LsdException blame(Path folder, RocksDBException failure) throws IOException {
    Status status = failure.getStatus();
    if (!Failures.isDamage(failure)
        && (status == null || status.getCode() == Status.Code.IOError)) {
      return Failures.of("check", folder, failure);
    }
    String reason = String.valueOf(failure.getMessage()).strip();
    List<String> suspects = new ArrayList<>();
    if (!reason.contains(".sst")) {
      for (long table : FileKind.TABLE.numbers(folder)) {
        String name = FileKind.TABLE.fileName(table);
        if (TableFile.family(folder.resolve(name), true).isEmpty()) {
          suspects.add(name);
        }
      }
      if (suspects.isEmpty()) {
        suspects.add(Manifest.name(Manifest.current(folder)));
      }
    }
    return new DamagedDataException(
        folder,
        suspects.isEmpty()
            ? reason
            : String.join(" or ", suspects) + " cannot be read (" + reason + ")",
        failure);
  }

  private static void replay(Path folder, LogAudit audit) throws IOException {
    try {
      inspect(folder, audit, false).close();
    } catch (RocksDBException failure) {
      if (!Failures.isDamage(failure)) {
        throw Failures.of("check", folder, failure);
      }
      List<String> logs =
          FileKind.LOG.numbers(folder).stream().map(FileKind.LOG::fileName).toList();
      throw new DamagedDataException(
          folder,
          String.join(" or ", logs) + " cannot be replayed (" + failure.getMessage() + ")",
          failure);
    }
  }

  private static Tables inspect(Path folder, AbstractWalFilter filter, boolean everyTable)
      throws RocksDBException {
    return Tables.openReadOnly(
        folder,
        options -> {
          options.setWalFilter(filter);
          if (everyTable) {
            options.setMaxOpenFiles(-1);
          }
        },
        // What is replayed is never read, so it need not be sorted.
        family -> family.setMemTableConfig(new VectorMemTableConfig()));
  }

  private static boolean hasMark(Path folder) {
    return Files.exists(folder.resolve(SyncMark.FILE));
  }

  /** Gives a folder that has no mark one that claims nothing. The caller syncs the folder. */
  public static void addMark(Path folder) throws IOException {
    if (!hasMark(folder)) {
      Path next = folder.resolve(SyncMark.FILE + ".new");
      Files.write(
          next,
          SyncMark.NOTHING.encodeTwice(),
          StandardOpenOption.CREATE,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(next, folder.resolve(SyncMark.FILE), StandardCopyOption.ATOMIC_MOVE);
    }
  }
}
