package io.lsd.server.contract;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Keys that no other test uses. With three partitions, x, y and z each lie on another. */
final class Space {
  private static final AtomicLong IDS = new AtomicLong();

  final Database db;
  final Layout layout;
  final long id = IDS.incrementAndGet();
  final Key x;
  final Key y;
  final Key z;

  Space(Database db) {
    this.db = db;
    this.layout = new Layout(db.engine(), db.partitions());
    this.x = keyOn(0, "x");
    this.y = keyOn(1, "y");
    this.z = keyOn(2, "z");
  }

  /** A key with no group, placed by its hash. */
  Key key(Object... parts) {
    return Key.of(inside(parts));
  }

  LazyKey lazyKey(Object... parts) {
    return LazyKey.of(inside(parts));
  }

  /** A key with no group whose hash puts it on that partition. */
  Key keyOn(int partition, String name) {
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> key(name, i))
        .filter(key -> ((EncodedKey) key).partition(db.partitions()) == partition % db.partitions())
        .findFirst()
        .orElseThrow();
  }

  /** A group on that partition. */
  Group group(int partition) {
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> Group.of(id, partition, i))
        .filter(group -> group.slot() % db.partitions() == partition % db.partitions())
        .findFirst()
        .orElseThrow();
  }

  /** The keys with no group that begin with these parts. */
  KeyRange range(Object... parts) {
    return KeyRange.prefix(key(parts));
  }

  void put(Key key, long value) {
    db.execute(tx -> tx.write(key, value));
  }

  /** The integer in the key, or null if it is absent. */
  Long get(Key key) {
    return db.run(tx -> tx.get(key)).map(Value::asLong).orElse(null);
  }

  /** The integers in the range, in its order. */
  List<Long> numbers(KeyRange range) {
    return db.run(tx -> numbers(tx.stream(range).toList()));
  }

  static List<Long> numbers(List<Entry> entries) {
    return entries.stream().map(entry -> entry.value().asLong()).toList();
  }

  /** Adds to the key, which counts as 0 while it is absent, and returns the sum. */
  static LazyLong add(Transaction tx, Key key, long amount) {
    LazyLong sum = tx.readForUpdate(key).orElse(0).asLong().add(amount);
    tx.write(key, sum);
    return sum;
  }

  /** Begins a transaction that is older than all begun later, so that it wounds and never waits. */
  Transaction elder() {
    return db.begin();
  }

  private Object[] inside(Object[] parts) {
    return Stream.concat(Stream.of(id), Arrays.stream(parts)).toArray();
  }

  @Override
  public String toString() {
    return layout.toString();
  }
}
