package io.lsd.server.socket;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.client.Lsd;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client of an unreplicated cluster, whose servers move or are replaced while it runs. */
class MovedServersTest {
  private static final Key KEY = Key.of("key");

  @TempDir Path directory;

  private static CompletableFuture<Void> whenWritten(Database db) {
    CompletableFuture<Void> written = db.when(tx -> tx.read(KEY).exists());
    assertThat(db.get(KEY)).isEmpty();
    return written;
  }

  private static void assertSaysToReconnect(Database db, CompletableFuture<Void> wait) {
    assertThatThrownBy(() -> db.get(KEY))
        .isExactlyInstanceOf(LsdException.class)
        .hasMessageContaining("reconnect");
    assertThatThrownBy(() -> wait.get(10, SECONDS)).hasMessageContaining("reconnect");
  }

  @Test
  void callsFailAtOnceIfTheGivenAddressLeadsToServersAtOtherAddresses() throws IOException {
    List<Endpoint> before = Ports.endpoints(2);
    List<Endpoint> after = Ports.endpoints(2);
    try (LocalCluster first = LocalCluster.start(directory.resolve("first"), "occ-lsd", before);
        LocalCluster second = LocalCluster.start(directory.resolve("second"), "occ-lsd", after);
        Relay service = new Relay(before.get(0).port());
        Database db = Lsd.connect(service.address())) {
      CompletableFuture<Void> wait = whenWritten(db);

      service.redirect(after.get(0).port());
      first.close();

      assertSaysToReconnect(db, wait);
    }
  }

  @Test
  void callsFailAtOnceIfTheServerIsBackWithAnotherEngine() {
    List<Endpoint> address = Ports.endpoints(1);
    try (LocalCluster first = LocalCluster.start(directory, "occ-lsd", address);
        Database db = Lsd.connect(first.addresses())) {
      CompletableFuture<Void> wait = whenWritten(db);
      first.close();

      try (LocalCluster second = LocalCluster.start(directory, "2pl", address)) {
        assertSaysToReconnect(db, wait);
      }
    }
  }

  @Test
  void clientGoesOnWithNewDirectoriesAtTheSameAddresses() throws Exception {
    List<Endpoint> addresses = Ports.endpoints(2);
    try (LocalCluster first = LocalCluster.start(directory.resolve("first"), "occ-lsd", addresses);
        Database db = Lsd.connect(first.addresses())) {
      CompletableFuture<Void> wait = whenWritten(db);
      first.close();

      try (LocalCluster second =
          LocalCluster.start(directory.resolve("second"), "occ-lsd", addresses)) {
        db.run(
            tx -> {
              tx.write(KEY, 1);
              return null;
            });
        wait.get(10, SECONDS);
      }
    }
  }
}
