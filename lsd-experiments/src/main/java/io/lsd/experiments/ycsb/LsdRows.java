package io.lsd.experiments.ycsb;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A row is a record. An update is a lazy change of its fields, so it is one round trip. */
record LsdRows(Database database) implements Rows {
  private static final String TABLE = "ycsb";

  /** YCSB's keys are "user" and some digits. */
  private static final Key END = Key.of(TABLE, "v");

  @Override
  public Map<String, byte[]> read(String key) {
    return database.get(Key.of(TABLE, key)).map(LsdRows::fields).orElse(Map.of());
  }

  @Override
  public List<Map<String, byte[]>> scan(String key, int count) {
    KeyRange onward = KeyRange.between(Key.of(TABLE, key), END);
    return database.run(tx -> tx.scan(onward, count)).stream()
        .map(row -> fields(row.value()))
        .toList();
  }

  @Override
  public void update(String key, Map<String, byte[]> fields) {
    Key row = Key.of(TABLE, key);
    database.execute(
        tx -> {
          LazyValue changed = tx.read(row);
          for (Map.Entry<String, byte[]> field : fields.entrySet()) {
            changed = changed.with(field.getKey(), field.getValue());
          }
          tx.write(row, changed);
        });
  }

  @Override
  public void insert(String key, Map<String, byte[]> fields) {
    Value row = Value.record(fields);
    database.execute(tx -> tx.write(Key.of(TABLE, key), row));
  }

  @Override
  public long count() {
    return database.snapshot(view -> view.stream(KeyRange.prefix(Key.of(TABLE))).count());
  }

  private static Map<String, byte[]> fields(Value row) {
    Map<String, byte[]> fields = new HashMap<>();
    row.asRecord().forEach((name, value) -> fields.put(name, value.asBytes()));
    return fields;
  }
}
