package io.lsd.raft.member;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.directory.Directories;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client that keeps running while its cluster is moved, put back or replaced. */
class ClientReconnectTest {
  private static final Key COUNT = Key.of("count");
  private static final Duration DEADLINE = Duration.ofSeconds(15);
  private static final ClientOptions OPTIONS = ClientOptions.defaults().withDeadline(DEADLINE);

  @TempDir Path directory;

  private static long increment(Database db) {
    return db.run(
        tx -> {
          long next = tx.get(COUNT).map(value -> value.asLong()).orElse(0L) + 1;
          tx.write(COUNT, next);
          return next;
        });
  }

  private static CompletableFuture<Void> whenCounted(Database db, long count) {
    return db.when(tx -> tx.read(COUNT).asLong().eq(count));
  }

  private Members lone() {
    return new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form();
  }

  @Test
  @Tag("long")
  void nameThatLedToAnotherMemberIsLookedUpAgain() {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      String leader = members.address(members.leader(0));
      String other = members.address((members.leader(0) + 1) % 3);
      AtomicBoolean stale = new AtomicBoolean(true);
      UnaryOperator<String> lookUp =
          name -> name.equals(leader) && stale.getAndSet(false) ? other : name;
      ClusterMap cluster = RemoteNetwork.discover(other, OPTIONS);
      RemoteNetwork network = new RemoteNetwork(cluster, OPTIONS, lookUp);

      try (Database db = new ClusterDatabase(cluster, network, DEADLINE, network::close)) {
        assertThat(increment(db)).isEqualTo(1);
      }
    }
  }

  @Test
  @Tag("long")
  void clientGoesOnWhenAllMembersArePutBackToEarlierTerms() throws Exception {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = Lsd.connect(members.addresses(), OPTIONS)) {
      increment(db);
      List<Integer> all = List.copyOf(members.running());
      all.forEach(members::halt);
      for (int member : all) {
        Copies.copy(members.data(member), directory.resolve("copy-" + member));
      }
      all.forEach(members::start);
      for (int round = 0; round < 3; round++) {
        members.awaitHealthy();
        members.restartLeader(0);
        increment(db);
      }
      int last = members.leader(0);
      CompletableFuture<Void> second = whenCounted(db, 2);

      all.forEach(members::halt);
      for (int member : all) {
        Copies.copy(directory.resolve("copy-" + member), members.data(member));
      }
      all.stream().filter(member -> member != last).forEach(members::start);

      assertThat(increment(db)).isEqualTo(2);
      second.get(30, SECONDS);
    }
  }

  @Test
  @Tag("long")
  void everyCallFailsAtOnceWhileAnotherClusterHasTheAddresses() throws IOException {
    try (Members members = lone();
        Database db = Lsd.connect(members.addresses(), OPTIONS);
        Database lazy = Lsd.connect(members.addresses(), OPTIONS.withLazyConnect(true))) {
      List<CompletableFuture<Void>> waits = List.of(whenCounted(db, 9), whenCounted(lazy, 9));
      increment(db);
      increment(lazy);
      members.halt(0);
      Copies.copy(members.data(0), directory.resolve("copy"));
      Directories.delete(members.data(0));
      members.form();

      for (Runnable call :
          List.<Runnable>of(
              () -> increment(db),
              () -> db.get(COUNT),
              () -> db.snapshot(view -> view.get(COUNT)))) {
        assertThatThrownBy(call::run)
            .isExactlyInstanceOf(LsdException.class)
            .hasMessageContainingAll("another cluster", "reconnect");
      }
      for (CompletableFuture<?> future :
          List.of(waits.get(0), waits.get(1), db.runAsync(tx -> tx.get(COUNT)))) {
        assertThatThrownBy(() -> future.get(10, SECONDS)).hasMessageContaining("reconnect");
      }
      try (Database fresh = members.connect()) {
        assertThat(fresh.get(COUNT)).isEmpty();
      }

      members.halt(0);
      Copies.copy(directory.resolve("copy"), members.data(0));
      members.start(0);
      members.awaitHealthy();
      Members.eventually(
          () -> assertThat(db.runAsync(tx -> tx.get(COUNT))).succeedsWithin(DEADLINE));
      assertThat(increment(db)).isEqualTo(3);
    }
  }

  @Test
  void deadlineNamesEachMemberOnce() {
    List<String> members = List.of(Members.freeAddress(), Members.freeAddress());
    ClusterMap cluster = ClusterMap.replicated(Engine.OCC_LSD, 3, "id", members);
    RemoteNetwork network = new RemoteNetwork(cluster, OPTIONS);
    try (Database db =
        new ClusterDatabase(cluster, network, Duration.ofMillis(1), network::close)) {
      assertThatThrownBy(
              () ->
                  db.run(
                      tx -> {
                        long end = System.nanoTime() + 5_000_000;
                        Members.eventually(() -> assertThat(System.nanoTime()).isGreaterThan(end));
                        return tx.get(COUNT);
                      }))
          .isInstanceOf(UnavailableException.class)
          .message()
          .containsOnlyOnce(members.get(0));
    }
  }
}
