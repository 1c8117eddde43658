package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/** Keys that only take room, with values that do not compress. */
final class FillerKeys {
  private static final String NAME = "filling";
  private static final int VALUE_BYTES = 100;
  private static final int KEYS_PER_TRANSACTION = 10_000;
  private static final int IN_FLIGHT = 3;
  private static final int KEYS_PER_LINE = 500_000;

  private final ServerProcesses servers;
  private int keys;

  FillerKeys(ServerProcesses servers) {
    this.servers = servers;
  }

  /** The keys with numbers from one up to but without another, if there is one partition. */
  static KeyRange range(long from, long to) {
    return KeyRange.between(key(from), key(to));
  }

  /** The key with that number, if there is one partition. */
  static Key key(long number) {
    return Group.pinned(0).key(NAME, number);
  }

  void growTo(int size, PrintWriter log) {
    try (Database database = Lsd.connect(servers.addresses())) {
      Deque<CompletableFuture<?>> writes = new ArrayDeque<>();
      while (keys < size) {
        if (writes.size() == IN_FLIGHT) {
          writes.remove().join();
        }
        int from = keys;
        keys = Math.min(size, from + KEYS_PER_TRANSACTION);
        writes.add(write(database, from, keys));
        if (keys == size || keys / KEYS_PER_LINE > from / KEYS_PER_LINE) {
          log.println("loading " + TextTable.count(keys) + " keys");
        }
      }
      writes.forEach(CompletableFuture::join);
    }
  }

  private CompletableFuture<?> write(Database database, int from, int to) {
    Group group = Group.pinned(from / KEYS_PER_TRANSACTION % servers.spec().partitions());
    return database.runAsync(
        tx -> {
          SplittableRandom random = new SplittableRandom(from);
          for (long number = from; number < to; number++) {
            byte[] value = new byte[VALUE_BYTES];
            random.nextBytes(value);
            tx.write(group.key(NAME, number), value);
          }
          return true;
        });
  }
}
