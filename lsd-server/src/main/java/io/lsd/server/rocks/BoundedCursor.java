package io.lsd.server.rocks;

import org.rocksdb.ReadOptions;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;

/** A cursor over some of the users' keys, with the native objects that must live as long. */
final class BoundedCursor implements AutoCloseable {
  final RocksIterator cursor;
  private final Slice from;
  private final Slice to;
  private final ReadOptions options;

  BoundedCursor(Tables tables, ReadOptions base, Bounds bounds) {
    from = new Slice(bounds.from());
    to = new Slice(bounds.to());
    options = new ReadOptions(base).setIterateLowerBound(from).setIterateUpperBound(to);
    cursor = tables.rocks.newIterator(tables.keys, options);
  }

  @Override
  public void close() {
    cursor.close();
    options.close();
    to.close();
    from.close();
  }
}
