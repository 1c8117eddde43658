package io.lsd.experiments.ycsb;

import java.util.List;
import java.util.Map;

/** One thread's access to a store's table. A row maps the names of its fields to their bytes. */
interface Rows extends AutoCloseable {
  /** Empty if there is none. */
  Map<String, byte[]> read(String key);

  /** At most that many rows in the order of their keys, from this key on. */
  List<Map<String, byte[]>> scan(String key, int count);

  /** Sets some fields of a row that exists. */
  void update(String key, Map<String, byte[]> fields);

  void insert(String key, Map<String, byte[]> fields);

  long count();

  @Override
  default void close() {}
}
