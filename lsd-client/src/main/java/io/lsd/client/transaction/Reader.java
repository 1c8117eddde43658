package io.lsd.client.transaction;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Value;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** {@link ReadTransaction}, asynchronously. One call at a time. */
public interface Reader {
  /** See {@link ReadTransaction#getAll}. */
  CompletableFuture<Map<Key, Value>> getAll(Collection<Key> keys);

  /** See {@link ReadTransaction#scan}. */
  CompletableFuture<List<Entry>> scan(KeyRange range, int limit);

  /** A cursor at the start of the range. */
  CompletableFuture<RangeCursor> cursor(KeyRange range);

  /** Throws if this has ended. */
  void checkOpen();
}
