package io.lsd.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.cc.Refusal;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import io.lsd.server.host.FaultyStorage;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddedFaultsTest {
  private static final Key KEY = Group.pinned(0).key("n");
  private static final Key ELSEWHERE = Group.pinned(1).key("n");
  private static final Duration LONG = Duration.ofMinutes(1);

  @TempDir Path directory;
  private final List<FaultyStorage> storages = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void nobodySeesAValueBeforeItsSync(String engine) {
    AtomicReference<Object> seen = new AtomicReference<>();
    List<Consumer<Database>> looks =
        List.of(
            db -> db.execute(tx -> seen.set(tx.get(KEY))),
            db -> db.execute(tx -> seen.set(tx.isTrue(tx.read(KEY).asLong().eq(2)))),
            db -> db.execute(tx -> seen.set(tx.scan(KeyRange.prefix(KEY), 10))),
            db -> db.execute(tx -> tx.require(tx.read(KEY).asLong().eq(1))),
            db -> seen.set(db.snapshot(view -> view.get(KEY))));
    List<CompletableFuture<?>> calls = new ArrayList<>();
    try (Database db = open(engine, 1, LONG)) {
      db.execute(tx -> tx.write(KEY, 1));
      storages.get(0).stall();
      calls.add(inThread(() -> db.execute(tx -> tx.write(KEY, 2))));
      await().atMost(LONG).until(storages.get(0)::holdsData);
      looks.forEach(look -> calls.add(inThread(() -> look.accept(db))));

      await()
          .atMost(LONG)
          .during(Duration.ofMillis(300))
          .until(() -> calls.stream().noneMatch(CompletableFuture::isDone));
    }

    assertThat(seen.get()).isNull();
    assertThatThrownBy(calls.get(0)::join).hasCauseInstanceOf(OutcomeUnknownException.class);
    calls.forEach(call -> assertThatThrownBy(call::join).hasCauseInstanceOf(LsdException.class));
    try (Database db = open(engine, 1, LONG)) {
      Optional<Value> stored = db.run(tx -> tx.get(KEY));
      assertThat(stored).contains(Value.of(1));
    }
  }

  @Test
  void deadlineHoldsWhileTheSyncStalls() {
    try (EmbeddedCluster cluster = new EmbeddedCluster(directory, Engine.OCC, 1, this::wrap)) {
      storages.get(0).stall();
      CompletableFuture<Reply> reply = new CompletableFuture<>();
      long deadlineMillis = System.nanoTime() / 1_000_000 + 50;
      cluster.call(0, new Request.OpenSession(), deadlineMillis, reply::complete);

      Refusal refusal = ((Reply.Refused) reply.join()).refusal();
      assertThat(System.nanoTime() / 1_000_000).isGreaterThan(deadlineMillis);
      assertThat(refusal.reason()).isEqualTo(Refusal.Reason.UNANSWERED);
      assertThat(refusal.message()).contains(directory.toString());
    }
  }

  @Test
  void stoppedPartitionGivesItsCauseWhileTheOthersGoOn() {
    try (Database db = open("occ-lsd", 2, LONG)) {
      db.execute(tx -> tx.write(KEY, 1));
      storages.get(0).failWith(new LsdException("the disk is full"));

      assertThatThrownBy(() -> db.execute(tx -> tx.write(KEY, 2)))
          .isInstanceOfAny(OutcomeUnknownException.class, UnavailableException.class)
          .hasMessageContaining("has stopped: the disk is full");
      assertThatThrownBy(() -> db.execute(tx -> tx.get(KEY)))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("has stopped: the disk is full");
      db.execute(tx -> tx.write(ELSEWHERE, 3));
    }
    try (Database db = open("occ-lsd", 2, LONG)) {
      Map<Key, Value> stored = db.run(tx -> tx.getAll(List.of(KEY, ELSEWHERE)));
      assertThat(stored).isEqualTo(Map.of(KEY, Value.of(1), ELSEWHERE, Value.of(3)));
    }
  }

  private static CompletableFuture<?> inThread(Runnable call) {
    return CompletableFuture.runAsync(call, task -> new Thread(task).start());
  }

  private Database open(String engine, int partitions, Duration deadline) {
    return EmbeddedCluster.open(directory, Engine.named(engine), partitions, deadline, this::wrap);
  }

  private Storage wrap(Storage real) {
    FaultyStorage faulty = new FaultyStorage(real);
    storages.add(faulty);
    return faulty;
  }
}
