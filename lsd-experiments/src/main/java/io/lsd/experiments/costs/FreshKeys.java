package io.lsd.experiments.costs;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Keys that no other run of a job uses. */
final class FreshKeys {
  private static final AtomicLong RUNS = new AtomicLong();

  private final long run = RUNS.incrementAndGet();

  /** All on the first partition. It takes 16 bytes of the limits. */
  Key row(long number) {
    return Group.pinned(0).key(run, number);
  }

  /** Among the rows, and this many bytes long. */
  Key row(long number, int bytes) {
    return Group.pinned(0).key(run, number, "k".repeat(bytes - 2 * Long.BYTES));
  }

  LazyKey row(LazyLong number) {
    return Group.pinned(0).lazyKey(run, number);
  }

  List<Key> rows(int count) {
    return IntStream.range(0, count).mapToObj(number -> row(number)).toList();
  }

  KeyRange rows() {
    return KeyRange.prefix(Group.pinned(0).key(run));
  }

  /** Apart from the rows, on the partition of this slot. */
  Key other(int slot, long number) {
    return Group.pinned(slot).key("other", run, number);
  }

  /** A future key whose partition is not known, which costs a cluster its resolve round. */
  LazyKey anywhere(LazyLong number) {
    return LazyKey.of(run, number);
  }

  static LazyLong count(Transaction tx, Key key) {
    return tx.read(key).orElse(0).asLong();
  }

  static void expect(long actual, long expected) {
    if (actual != expected) {
      throw new IllegalStateException("the job found " + actual + " in place of " + expected);
    }
  }
}
