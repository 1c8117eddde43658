package io.lsd.tpcc;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The keys of one data set. All start with "tpcc", and only their group depends on placement. */
final class TpccKeys {
  private static final String ROOT = "tpcc";

  static final Key MARKER = Key.of(ROOT, "marker");
  static final Key RUN_COUNT = Key.of(ROOT, "runs");
  static final KeyRange OPEN_RUNS = KeyRange.prefix(Key.of(ROOT, "open-run"));

  private final Dataset dataset;

  /** Each warehouse's group; none when rows are hashed. */
  private final List<Group> groups;

  TpccKeys(Dataset dataset) {
    this.dataset = dataset;
    int pinned = dataset.placement() == Placement.WAREHOUSE ? dataset.warehouses() : 0;
    groups = IntStream.range(0, pinned).mapToObj(Group::pinned).toList();
  }

  Dataset dataset() {
    return dataset;
  }

  static Key item(long item) {
    return Key.of(ROOT, "i", item);
  }

  static Key openRun(long run) {
    return Key.of(ROOT, "open-run", run);
  }

  Key of(Table table, int warehouse, Object... rest) {
    Object[] parts = parts(table, warehouse, rest);
    return groups.isEmpty() ? Key.of(parts) : groups.get(warehouse - 1).key(parts);
  }

  /** In the warehouse's group, the partition is known before the futures among the parts are. */
  LazyKey future(Table table, int warehouse, Object... rest) {
    Object[] parts = parts(table, warehouse, rest);
    return groups.isEmpty() ? LazyKey.of(parts) : groups.get(warehouse - 1).lazyKey(parts);
  }

  KeyRange under(Table table, int warehouse, Object... rest) {
    return KeyRange.prefix(of(table, warehouse, rest));
  }

  /** A district's rows from this order on. */
  KeyRange fromOrder(Table table, int warehouse, int district, long order) {
    return KeyRange.between(
        of(table, warehouse, district, order), of(table, warehouse, district + 1));
  }

  List<Key> orderLines(int warehouse, int district, long order, long count) {
    List<Key> lines = new ArrayList<>();
    for (int line = 1; line <= count; line++) {
      lines.add(of(Table.ORDER_LINE, warehouse, district, order, line));
    }
    return lines;
  }

  /** The ranges that hold all of the data set. */
  List<KeyRange> everything() {
    return Stream.concat(Stream.of(Key.of(ROOT)), groups.stream().map(group -> group.key(ROOT)))
        .map(KeyRange::prefix)
        .toList();
  }

  private static Object[] parts(Table table, int warehouse, Object[] rest) {
    Object[] parts = new Object[3 + rest.length];
    parts[0] = ROOT;
    parts[1] = table.label();
    parts[2] = warehouse;
    System.arraycopy(rest, 0, parts, 3, rest.length);
    return parts;
  }
}
