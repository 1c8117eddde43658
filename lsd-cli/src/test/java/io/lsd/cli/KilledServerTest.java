package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs({OS.LINUX, OS.MAC})
class KilledServerTest {
  private static final int CLIENTS = 8;
  private static final int ACCOUNTS = 9;
  private static final int COMMITS_BETWEEN_KILLS = 200;
  private static final Duration LONG = Duration.ofSeconds(90);

  private record Transfer(Key receipt, int from, int to, long amount) {}

  private final Queue<Transfer> acknowledged = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean stopping = new AtomicBoolean();

  @ParameterizedTest
  @CsvSource({"occ-lsd, 1", "occ-lsd, 3"})
  void everyAcknowledgedTransferIsThereExactlyOnceAfterEachServerIsKilled(
      String engine, int partitions) {
    ServerSpec spec =
        ServerSpec.of(engine, partitions)
            .withHeap("256m")
            .withJvmFlags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database db =
            Lsd.connect(servers.addresses(), ClientOptions.defaults().withDeadline(LONG))) {
      CompletableFuture<?> clients =
          CompletableFuture.allOf(
              IntStream.range(0, CLIENTS)
                  .mapToObj(
                      client ->
                          CompletableFuture.runAsync(
                              () -> transferUntilStopped(db, client),
                              task -> new Thread(task).start()))
                  .toArray(CompletableFuture[]::new));
      try {
        for (int partition = 0; partition < partitions; partition++) {
          awaitCommits();
          servers.restart(partition);
        }
        awaitCommits();
      } finally {
        stopping.set(true);
      }
      clients.join();
      checkBooks(db);
    }
  }

  private void awaitCommits() {
    int target = acknowledged.size() + COMMITS_BETWEEN_KILLS;
    await().atMost(LONG).until(() -> acknowledged.size() >= target);
  }

  private void transferUntilStopped(Database db, int client) {
    Random random = new Random(client);
    for (int number = 0; !stopping.get(); number++) {
      Transfer transfer =
          new Transfer(
              Key.of("receipt", client, number),
              random.nextInt(ACCOUNTS),
              random.nextInt(ACCOUNTS),
              1 + random.nextInt(1000));
      db.execute(
          tx -> {
            add(tx, account(transfer.from), -transfer.amount);
            add(tx, account(transfer.to), transfer.amount);
            add(tx, transfer.receipt, 1);
          });
      acknowledged.add(transfer);
    }
  }

  /** No deadline passed, so the store holds the acknowledged transfers and no other. */
  private void checkBooks(Database db) {
    Map<Key, Long> expected = new HashMap<>();
    for (Transfer transfer : acknowledged) {
      expected.merge(account(transfer.from), -transfer.amount, Long::sum);
      expected.merge(account(transfer.to), transfer.amount, Long::sum);
      expected.put(transfer.receipt, 1L);
    }
    Map<Key, Long> stored = new HashMap<>();
    db.snapshot(view -> view.getAll(expected.keySet()))
        .forEach((key, value) -> stored.put(key, value.asLong()));
    assertThat(IntStream.range(0, ACCOUNTS).mapToLong(i -> stored.get(account(i))).sum()).isZero();
    assertThat(stored).isEqualTo(expected);
  }

  private static void add(Transaction tx, Key key, long amount) {
    tx.write(key, tx.read(key).orElse(0).asLong().add(amount));
  }

  private static Key account(int number) {
    return Group.pinned(number).key("balance");
  }
}
