package io.lsd.server.rocks.damage;

import io.lsd.server.rocks.FileKind;
import io.lsd.server.rocks.Tables;
import java.io.IOException;
import java.io.RandomAccessFile;
import org.rocksdb.RocksDBException;

/**
 * Keeps a folder's {@link SyncMark} up to date. The first copy is written before each
 * acknowledgement, and so is exact unless the machine fails. A mark that lags is still true, so the
 * syncs can be few.
 */
public final class MarkWriter implements AutoCloseable {
  private final Tables tables;
  private final RandomAccessFile file;
  private SyncMark mark;
  private SyncMark synced;

  /** The tables have just been recovered, so all that they hold is synced. */
  public MarkWriter(Tables tables) throws IOException, RocksDBException {
    this.tables = tables;
    mark =
        new SyncMark(
            tables.rocks.getLatestSequenceNumber(), newestLog(), Manifest.UNKNOWN.latest(tables));
    synced = mark;
    file = new RandomAccessFile(tables.folder.resolve(SyncMark.FILE).toFile(), "rw");
    try {
      file.write(mark.encodeTwice());
      file.getFD().sync();
    } catch (IOException failure) {
      file.close();
      throw failure;
    }
  }

  /** Notes that the changes up to this one are synced. */
  public synchronized void advance(long sequence) throws IOException {
    mark = new SyncMark(sequence, mark.log(), mark.manifest());
    write(0);
  }

  /**
   * Syncs the mark if it has moved, or in any case. One thread at a time, which is not interrupted.
   */
  public void sync(boolean always) throws IOException, RocksDBException {
    if (refresh(always)) {
      file.getChannel().force(false);
    }
  }

  private boolean refresh(boolean always) throws IOException, RocksDBException {
    Manifest manifest = synced.manifest().latest(tables);
    long log = newestLog();
    synchronized (this) {
      mark = new SyncMark(mark.sequence(), log, manifest);
      if (!always && mark.equals(synced)) {
        return false;
      }
      write(SyncMark.SECOND_COPY_OFFSET);
      synced = mark;
      return true;
    }
  }

  private long newestLog() throws IOException {
    return FileKind.LOG.numbers(tables.folder).stream().reduce(0L, Math::max);
  }

  private void write(int offset) throws IOException {
    file.seek(offset);
    file.write(mark.encode());
  }

  /** Syncs the mark, in a way that an interrupt does not end. */
  @Override
  public void close() throws IOException, RocksDBException {
    try (file) {
      if (refresh(false)) {
        file.getFD().sync();
      }
    }
  }
}
