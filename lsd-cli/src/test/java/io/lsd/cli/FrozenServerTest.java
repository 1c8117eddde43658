package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.cc.step.Leases;
import io.lsd.client.Lsd;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class FrozenServerTest {
  @Test
  void locksAndSnapshotsOutlastAServerThatWasStoppedForLongerThanALease() {
    Key key = Key.of("k");
    ServerSpec spec = ServerSpec.of("2pl", 1).withJvmFlags("-XX:TieredStopAtLevel=1");
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database db = Lsd.connect(servers.addresses());
        Transaction tx = db.begin()) {
      tx.write(key, tx.readForUpdate(key).orElse(0).asLong().add(1));

      Optional<Value> seen =
          db.snapshot(
              view -> {
                servers.pause(0);
                await().pollDelay(Duration.ofMillis(Leases.LEASE_MILLIS + 500)).until(() -> true);
                servers.resume(0);
                return view.get(key);
              });

      assertThat(seen).isEmpty();
      assertThat(tx.commit()).isTrue();
    }
  }
}
