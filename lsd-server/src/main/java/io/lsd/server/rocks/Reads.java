package io.lsd.server.rocks;

import io.lsd.cc.store.Storage;
import io.lsd.server.owner.EventLoop;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/**
 * The reading half of a partition's {@link Storage}. Only the owner may use it, or another thread
 * once the owner has ended.
 */
public final class Reads implements AutoCloseable {
  public final Callbacks callbacks;
  public final Readers readers;
  private final Tables tables;
  private final Set<RocksView> views = new HashSet<>();
  private final RocksView current;

  /** A failure is thrown on the owner thread. */
  public Reads(ReplicaStore store, EventLoop owner) {
    this(store.tables, owner);
  }

  public Reads(Tables tables, EventLoop owner) {
    this.tables = tables;
    callbacks = new Callbacks(tables.folder, owner);
    readers = new Readers(tables, callbacks);
    current = new RocksView(tables, readers, views, null);
  }

  /** See {@link Storage#current}. */
  public Storage.View current() {
    return current;
  }

  /** See {@link Storage#pin}. */
  public Storage.Snapshot pin() {
    return new RocksView(tables, readers, views, tables.rocks.getSnapshot());
  }

  /** See {@link Storage#forEachRecord}. */
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    try (RocksIterator cursor = tables.rocks.newIterator(tables.records)) {
      for (cursor.seekToFirst(); cursor.isValid(); cursor.next()) {
        byte[] name = cursor.key();
        if (name.length == 0 || name[0] != ReplicaStore.OWN_RECORD) {
          action.accept(name, cursor.value());
        }
      }
      cursor.status();
    } catch (RocksDBException failure) {
      throw callbacks.failure("read from", failure);
    }
  }

  /** Waits for the reads in progress, and frees every snapshot. No callback runs afterwards. */
  @Override
  public void close() {
    callbacks.cut();
    readers.close();
    List.copyOf(views).forEach(RocksView::free);
  }
}
