package io.lsd.server.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LockWaitTest {
  private static final int WAITERS = 500;

  @Test
  void waitersDelayNeitherTheHolderNorOtherKeysOfTheSameClient(@TempDir Path folder) {
    Key hot = Key.of("hot");
    try (LocalCluster cluster = LocalCluster.start(folder, "2pl-lsd", 1);
        Database db = Lsd.connect(cluster.addresses());
        Transaction holder = db.begin()) {
      assertThat(holder.get(hot)).isEmpty();
      List<CompletableFuture<LazyLong>> waiters = new ArrayList<>();
      for (int i = 0; i < WAITERS; i++) {
        waiters.add(
            db.runAsync(
                tx -> {
                  LazyLong next = tx.read(hot).orElse(0).asLong().add(1);
                  tx.write(hot, next);
                  return next;
                }));
      }
      await().until(() -> cluster.status(0).figure(PartitionStatus.PARKED) == WAITERS);

      db.execute(tx -> tx.write(Key.of("other"), 1));
      assertThat(waiters).noneMatch(CompletableFuture::isDone);
      holder.write(hot, 1000);
      assertThat(holder.commit()).isTrue();

      assertThat(waiters.stream().map(waiter -> waiter.join().get()))
          .doesNotHaveDuplicates()
          .contains(1001L, 1000L + WAITERS);
    }
  }
}
