package io.lsd.verify.simulation;

import static java.util.concurrent.CompletableFuture.allOf;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.internal.data.EncodedKey;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Transactions that take each route through the commit protocol, on three empty partitions. */
enum Shape {
  ONE_CALL(Map.of(key(0), 1L)),
  /** No partition needs another's values, so the home executes and decides in one step. */
  ONE_STEP_HOME(Map.of(key(0), 1L, key(1), 1L, key(2), 1L)),
  /** Each partition writes what another one read, so the values travel with the decision. */
  VALUES_WITH_DECISION(Map.of(key(0), 1L, key(1), 1L, key(2), 1L)),
  /** The partition of a future key is unknown until a counter has resolved. */
  RESOLVE_ROUND(Map.of(key(0), 1L, key(1), 1L, Key.of(orders(), 1), 7L));

  /** What the store holds if the transaction was applied once. */
  final Map<Key, Long> result;

  Shape(Map<Key, Long> result) {
    this.result = result;
  }

  static Key key(int partition) {
    return Group.pinned(partition).key("counter");
  }

  /** A prefix that puts the first order on the partition that nothing else uses. */
  private static int orders() {
    return IntStream.range(0, 100)
        .filter(prefix -> ((EncodedKey) Key.of(prefix, 1)).partition(3) == 2)
        .findFirst()
        .orElseThrow();
  }

  CompletableFuture<?> body(Operations tx) {
    int counters = this == ONE_CALL ? 1 : this == RESOLVE_ROUND ? 2 : 3;
    List<LazyLong> next = new ArrayList<>();
    CompletableFuture<?> read = allOf();
    for (int i = 0; i < counters; i++) {
      Key key = key(i);
      read =
          read.thenCompose(before -> tx.read(key, true))
              .thenAccept(future -> next.add(future.orElse(0).asLong().add(1)));
    }
    return read.thenRun(
        () -> {
          for (int i = 0; i < counters; i++) {
            tx.write(key(i), next.get(this == VALUES_WITH_DECISION ? (i + 1) % counters : i));
          }
          if (this == RESOLVE_ROUND) {
            tx.write(LazyKey.of(orders(), next.get(0)), LazyLong.of(7));
          }
        });
  }
}
