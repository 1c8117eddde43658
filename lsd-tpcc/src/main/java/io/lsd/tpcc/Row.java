package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Value;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A stored row that names itself when it is not what the schema says. */
record Row(Key key, Value value) {
  /** Parts before those that {@link Table} names: the root, the table and the warehouse. */
  private static final int LEADING_PARTS = 3;

  /** A row is missing, or has a shape that no transaction writes. */
  static final class Damaged extends IllegalStateException {
    private static final long serialVersionUID = 1;

    Damaged(Key key, String what) {
      super("row " + key + " " + what + "; 'lsd tpcc load --replace' loads the data afresh");
    }
  }

  static Row of(Entry entry) {
    return new Row(entry.key(), entry.value());
  }

  static Row get(ReadTransaction tx, Key key) {
    return present(key, tx.get(key).orElse(null));
  }

  /** Outside any transaction, so it takes no lock and waits for none. */
  static Row get(Database database, Key key) {
    return present(key, database.get(key).orElse(null));
  }

  static Row from(Map<Key, Value> fetched, Key key) {
    return present(key, fetched.get(key));
  }

  private static Row present(Key key, @Nullable Value value) {
    if (value == null) {
      throw new Damaged(key, "is missing");
    }
    return new Row(key, value);
  }

  static void forEach(ReadTransaction tx, KeyRange range, Consumer<Row> action) {
    tx.stream(range).forEach(entry -> action.accept(of(entry)));
  }

  /** One of the key's parts after the warehouse, from 0. */
  long part(int index) {
    List<Object> parts = key.parts();
    if (LEADING_PARTS + index < parts.size()
        && parts.get(LEADING_PARTS + index) instanceof Long number) {
      return number;
    }
    throw new Damaged(key, "does not belong in its table");
  }

  /** A part that counts from 1 to {@code most}. */
  int part(int index, int most) {
    return within(part(index), most, "a key part");
  }

  long number() {
    if (value.type() != Value.Type.LONG) {
      throw new Damaged(key, "is not an integer");
    }
    return value.asLong();
  }

  long number(String field) {
    try {
      return value.field(field).asLong();
    } catch (EvaluationException wrongShape) {
      throw new Damaged(key, "has no integer '" + field + "'");
    }
  }

  /** A field that counts from 1 to {@code most}. */
  int number(String field, int most) {
    return within(number(field), most, field);
  }

  private int within(long number, int most, String what) {
    if (number < 1 || number > most) {
      throw new Damaged(key, "has " + what + " of " + number + ", outside 1 to " + most);
    }
    return (int) number;
  }
}
