package io.lsd.server.contract;

import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.server.contract.EagerProgram.Cell;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiConsumer;

/** The expiry of a cell: so many days away, and with the seed of its action if it has one. */
record Lifetime(long days, OptionalLong seed) {
  void giveTo(Space space, Transaction tx, Cell cell) {
    if (seed.isEmpty()) {
      tx.expire(EagerProgram.key(space, cell), Duration.ofDays(days));
    } else {
      tx.expire(EagerProgram.key(space, cell), Duration.ofDays(days), action(space, cell));
    }
  }

  /** The same through a future key that resolves to the cell. */
  void giveTo(Space space, Transaction tx, Cell cell, LazyKey key) {
    if (seed.isEmpty()) {
      tx.expire(key, Duration.ofDays(days));
    } else {
      tx.expire(key, Duration.ofDays(days), action(space, cell));
    }
  }

  private BiConsumer<Transaction, LazyValue> action(Space space, Cell cell) {
    return (then, lastValue) ->
        new EagerProgram(space, then, Map.of(), Map.of(), seed.orElseThrow()).act(cell, lastValue);
  }
}
