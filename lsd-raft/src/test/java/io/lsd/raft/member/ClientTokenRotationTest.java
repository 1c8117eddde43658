package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.ClusterTokens;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientTokenRotationTest {
  /** Enough to lie on both partitions, so that the members call each other. */
  private static final List<Key> KEYS = IntStream.range(0, 8).mapToObj(Key::of).toList();

  private final AtomicLong commits = new AtomicLong();
  private final AtomicBoolean done = new AtomicBoolean();

  private void keepCounting(Database db) {
    while (!done.get()) {
      db.run(
          tx -> {
            KEYS.forEach(key -> tx.write(key, tx.read(key).orElse(0).asLong().add(1)));
            return null;
          });
      commits.incrementAndGet();
    }
  }

  private void awaitMoreCommits(CompletableFuture<Void> load) {
    long goal = commits.get() + 20;
    Members.eventually(() -> assertThat(load.isDone() || commits.get() >= goal).isTrue());
    assertThat(load).isNotDone();
  }

  @Test
  @Tag("long")
  void tokenChangesUnderLoadWithNoFailedCall(@TempDir Path directory) throws Exception {
    Path own = Files.writeString(directory.resolve("token"), "old\n");
    Path second = directory.resolve("accept");
    Access access =
        Access.rotating(new ClusterTokens(null, own, second, Files::readAllLines), null, null);
    AtomicReference<String> token = new AtomicReference<>("old");
    ClientOptions options = ClientOptions.defaults();
    try (Members members = new Members(directory, Engine.OCC_LSD, 3, 2, 3, access).form();
        Database db = Lsd.connect(members.addresses(), options.withTokenSupplier(token::get));
        Database stale = Lsd.connect(members.addresses(), options.withTokenSupplier(() -> "old"))) {
      Key last = Key.of("last");
      CompletableFuture<Void> wait = db.when(tx -> tx.read(last).exists());
      CompletableFuture<Void> load = CompletableFuture.runAsync(() -> keepCounting(db));
      stale.get(last);
      awaitMoreCommits(load);

      Files.writeString(second, "new\n");
      token.set("new");
      Files.writeString(own, "new\n");
      Files.writeString(second, "old\n");
      awaitMoreCommits(load);
      Files.delete(second);

      Members.eventually(
          () ->
              assertThatThrownBy(() -> stale.get(last))
                  .isExactlyInstanceOf(LsdException.class)
                  .hasMessageContaining("the token is wrong"));
      awaitMoreCommits(load);
      members.restartLeader(0);
      awaitMoreCommits(load);
      done.set(true);
      load.join();
      for (Key key : KEYS) {
        assertThat(db.get(key).orElseThrow().asLong()).isEqualTo(commits.get());
      }
      db.run(
          tx -> {
            tx.write(last, true);
            return null;
          });
      wait.get(30, TimeUnit.SECONDS);
    } finally {
      done.set(true);
    }
  }
}
