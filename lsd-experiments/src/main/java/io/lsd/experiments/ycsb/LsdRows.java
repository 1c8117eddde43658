package io.lsd.experiments.ycsb;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyValue;
import io.lsd.api.Procedure;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A row is a record. An update is a procedure that changes its fields, so it is one round trip. */
record LsdRows(Database database) implements Rows {
  private static final String TABLE = "ycsb";

  private static final String ROW = "the row";

  /** By their parameters: the row, and the fields that they change. */
  private static final Map<List<String>, Procedure> UPDATES = new ConcurrentHashMap<>();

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
    List<String> parameters = new ArrayList<>(List.of(ROW));
    List<Object> arguments = new ArrayList<>(List.of(Key.of(TABLE, key)));
    fields.forEach(
        (name, value) -> {
          parameters.add(name);
          arguments.add(value);
        });
    database.call(UPDATES.computeIfAbsent(parameters, LsdRows::update), arguments.toArray());
  }

  private static Procedure update(List<String> parameters) {
    return Procedure.of(
        parameters,
        (tx, args) -> {
          LazyValue changed = tx.read(args.key(ROW));
          for (String field : parameters.subList(1, parameters.size())) {
            changed = changed.with(field, args.value(field));
          }
          tx.write(args.key(ROW), changed);
          return null;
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
