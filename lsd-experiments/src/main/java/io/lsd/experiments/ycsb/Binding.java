package io.lsd.experiments.ycsb;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Vector;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteArrayByteIterator;
import site.ycsb.ByteIterator;
import site.ycsb.DB;
import site.ycsb.Status;

/**
 * Presents {@link Rows} to YCSB, whose core workloads read all fields and delete nothing. They
 * ignore a status, so a row that is missing or incomplete throws.
 */
final class Binding extends DB {
  private static final int FIELDS = 10;

  private final Rows rows;
  private final LongAdder inserted;

  Binding(Rows rows, LongAdder inserted) {
    this.rows = rows;
    this.inserted = inserted;
  }

  @Override
  public Status read(
      String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    copy(key, rows.read(key), result);
    return Status.OK;
  }

  @Override
  @SuppressWarnings({"JdkObsolete", "NonApiType"}) // YCSB chose these types.
  public Status scan(
      String table,
      String key,
      int count,
      @Nullable Set<String> fields,
      Vector<HashMap<String, ByteIterator>> result) {
    List<Map<String, byte[]>> found = rows.scan(key, count);
    if (found.isEmpty() || found.size() > count) {
      throw new IllegalStateException(
          "a scan of %d rows from %s gave %d".formatted(count, key, found.size()));
    }
    for (Map<String, byte[]> row : found) {
      HashMap<String, ByteIterator> cells = new HashMap<>();
      copy(key, row, cells);
      result.add(cells);
    }
    return Status.OK;
  }

  @Override
  public Status update(String table, String key, Map<String, ByteIterator> values) {
    rows.update(key, bytes(values));
    return Status.OK;
  }

  @Override
  public Status insert(String table, String key, Map<String, ByteIterator> values) {
    rows.insert(key, bytes(values));
    inserted.increment();
    return Status.OK;
  }

  @Override
  public Status delete(String table, String key) {
    return Status.NOT_IMPLEMENTED;
  }

  private static void copy(String key, Map<String, byte[]> row, Map<String, ByteIterator> cells) {
    if (row.size() != FIELDS) {
      throw new IllegalStateException(
          "a row at %s has %d fields, not %d".formatted(key, row.size(), FIELDS));
    }
    row.forEach((name, value) -> cells.put(name, new ByteArrayByteIterator(value)));
  }

  private static Map<String, byte[]> bytes(Map<String, ByteIterator> values) {
    Map<String, byte[]> fields = new HashMap<>();
    values.forEach((name, value) -> fields.put(name, value.toArray()));
    return fields;
  }
}
