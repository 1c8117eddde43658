package io.lsd.api;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The traditional way to read. Each call <em>observes</em>: inside a {@link Transaction} it sees
 * that transaction's own writes, and the transaction commits only if what it saw is still so.
 */
public interface ReadTransaction {
  /** The key's value, or empty if it has none. */
  Optional<Value> get(Key key);

  /**
   * The values of those keys that have one, in the order given. It takes one call per partition, in
   * parallel.
   */
  Map<Key, Value> getAll(Collection<Key> keys);

  /**
   * The first entries of the range, in its direction. The part of the range that the scan covered
   * is protected against inserts too; a scan that stopped at its limit protects nothing beyond its
   * last entry.
   *
   * @throws IllegalArgumentException if the limit is negative
   */
  List<Entry> scan(KeyRange range, int limit);

  /**
   * All entries of the range, fetched a page at a time as the stream is consumed, so the range may
   * be larger than memory. Consume it before the transaction ends. It shows the transaction's own
   * writes as they were at this call.
   */
  Stream<Entry> stream(KeyRange range);
}
