package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PoorNetworkTest {
  private static final Key LOCKED = Key.of("locked");
  private static final Key FREED = Key.of("freed");

  @Test
  void neitherRenewalsNorReleasesWaitBehindAnUpload() throws IOException {
    Value large = Value.of(new byte[100_000]);
    try (Cluster cluster = new Cluster(new Layout("2pl", 1));
        Proxy proxy = new Proxy(cluster.address(0), 12_500_000, Duration.ofDays(1));
        Database db = connect(proxy, Duration.ofMinutes(2));
        Transaction holder = db.begin()) {
      holder.get(LOCKED);
      Transaction leaver = db.begin();
      leaver.get(FREED);
      Optional<Value> seen =
          db.snapshot(
              view -> {
                List<CompletableFuture<Boolean>> uploads =
                    IntStream.range(0, 1000)
                        .mapToObj(i -> db.runAsync(tx -> write(tx, Key.of("upload", i), large)))
                        .toList();
                uploads.get(0).join();
                leaver.abort();
                cluster.space.db.execute(tx -> tx.write(FREED, 1));
                assertThat(uploads.stream().filter(CompletableFuture::isDone).count())
                    .isLessThan(600);
                uploads.forEach(CompletableFuture::join);
                return view.get(Key.of("upload", 0));
              });
      holder.write(LOCKED, 1);

      assertThat(seen).isEmpty();
      assertThat(holder.commit()).isTrue();
    }
  }

  @Test
  void connectionsThatAProxyHasForgottenCostNoCall() throws IOException {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1));
        Proxy proxy = new Proxy(cluster.address(0), Long.MAX_VALUE, Duration.ofMillis(1500));
        Database db = connect(proxy, Duration.ofSeconds(2))) {
      Threads.run(8, client -> db.execute(tx -> Space.add(tx, LOCKED, 1)));
      Threads.dawdle(Duration.ofSeconds(3));
      Threads.run(8, client -> db.execute(tx -> Space.add(tx, LOCKED, 1)));

      assertThat(cluster.space.get(LOCKED)).isEqualTo(16);
    }
  }

  private static Database connect(Proxy proxy, Duration deadline) {
    return Lsd.connect(proxy.address(), ClientOptions.defaults().withDeadline(deadline));
  }

  private static boolean write(Transaction tx, Key key, Value value) {
    tx.write(key, value);
    return true;
  }
}
