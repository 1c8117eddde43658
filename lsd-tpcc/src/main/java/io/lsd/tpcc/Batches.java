package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Gathers writes into large transactions. For one thread. */
final class Batches {
  /** A few hundred kilobytes: the sync is shared widely, and a small server heap still copes. */
  private static final int ROWS = 2500;

  private final Database database;
  private final List<Consumer<Transaction>> writes = new ArrayList<>();

  Batches(Database database) {
    this.database = database;
  }

  void put(Key key, Value value) {
    add(tx -> tx.write(key, value));
  }

  void put(Key key, Map<String, ?> fields) {
    put(key, Value.record(fields));
  }

  void delete(Key key) {
    add(tx -> tx.delete(key));
  }

  void flush() {
    if (!writes.isEmpty()) {
      database.execute(tx -> writes.forEach(write -> write.accept(tx)));
      writes.clear();
    }
  }

  private void add(Consumer<Transaction> write) {
    writes.add(write);
    if (writes.size() == ROWS) {
      flush();
    }
  }
}
