package io.lsd.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddedLsdTest {
  private static final EmbeddedOptions TWO = EmbeddedOptions.defaults().withPartitions(2);
  private static final Key LEFT = Group.pinned(0).key("n");
  private static final Key RIGHT = Group.pinned(1).key("n");

  @TempDir Path directory;

  @Test
  void anyEngineReopensWhatAnotherWrote() {
    long expected = 0;
    for (String engine : List.of("occ", "2pl-lsd", "2pl", "occ-lsd")) {
      try (Database db = EmbeddedLsd.open(directory, TWO.withEngine(engine))) {
        db.execute(EmbeddedLsdTest::incrementBoth);
        assertThat(db.engine()).isEqualTo(engine);
        assertThat(valueOf(db, LEFT)).isEqualTo(valueOf(db, RIGHT)).isEqualTo(++expected);
      }
    }
  }

  @Test
  void anotherNumberOfPartitionsIsRefusedAndNothingIsLost() {
    List<Key> keys = IntStream.range(0, 1000).mapToObj(i -> Key.of("k", i)).toList();
    try (Database db = EmbeddedLsd.open(directory, TWO)) {
      db.execute(tx -> keys.forEach(key -> tx.write(key, 1)));
    }
    assertThatThrownBy(() -> EmbeddedLsd.open(directory, TWO.withPartitions(3)))
        .isInstanceOf(LsdException.class)
        .hasMessageContaining("holds 2 partitions, but was opened as 3");
    try (Database db = EmbeddedLsd.open(directory, TWO)) {
      Map<Key, Value> found = db.run(tx -> tx.getAll(keys));
      assertThat(found).hasSize(1000);
    }
  }

  @Test
  void wrongOptionsAreRefusedAtOnce() {
    assertThatThrownBy(() -> TWO.withEngine("mvcc")).hasMessageContaining("choose occ, 2pl");
    assertThatThrownBy(() -> TWO.withPartitions(0)).hasMessageContaining("1 to 64 partitions");
    assertThatThrownBy(() -> TWO.withPartitions(65)).hasMessageContaining("not 65");
    assertThatThrownBy(() -> TWO.withDeadline(Duration.ZERO)).hasMessageContaining("1 ms");
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void closingInTheMidstOfWorkEndsEveryCallAndKeepsAcknowledgedCommits(String engine)
      throws Exception {
    Database db = EmbeddedLsd.open(directory, TWO.withEngine(engine));
    AtomicLong next = new AtomicLong();
    Set<Key> acknowledged = ConcurrentHashMap.newKeySet();
    KeyRange all = KeyRange.prefix(Key.of("k"));
    Runnable commit =
        () -> {
          Key key = Key.of("k", next.incrementAndGet());
          db.execute(tx -> tx.write(key, 1));
          acknowledged.add(key);
        };
    List<Runnable> work =
        List.of(
            commit,
            commit,
            () -> db.runAsync(tx -> tx.get(Key.of("absent", next.get()))).join(),
            () -> db.execute(EmbeddedLsdTest::incrementBoth),
            () -> db.run(tx -> tx.scan(all, 5)),
            () -> db.snapshot(view -> view.scan(all.reversed(), 1000)));
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<RuntimeException>> endings =
        work.stream().map(step -> threads.submit(() -> repeatUntilItFails(step))).toList();
    threads.shutdown();
    await().atMost(Duration.ofMinutes(1)).until(() -> acknowledged.size() > 100);
    assertThat(endings).noneMatch(Future::isDone);

    db.close();
    db.close();

    for (Future<RuntimeException> ending : endings) {
      assertThat(ending.get(20, TimeUnit.SECONDS))
          .isInstanceOfAny(LsdException.class, IllegalStateException.class);
    }
    assertThatThrownBy(commit::run).isInstanceOf(IllegalStateException.class);
    try (Database again = EmbeddedLsd.open(directory, TWO)) {
      Map<Key, Value> found = again.run(tx -> tx.getAll(acknowledged));
      assertThat(found).hasSameSizeAs(acknowledged);
      assertThat(valueOf(again, LEFT)).isEqualTo(valueOf(again, RIGHT));
    }
  }

  private static RuntimeException repeatUntilItFails(Runnable step) {
    try {
      while (true) {
        step.run();
      }
    } catch (CompletionException wrapper) {
      return (RuntimeException) wrapper.getCause();
    } catch (RuntimeException failure) {
      return failure;
    }
  }

  private static void incrementBoth(Transaction tx) {
    tx.write(LEFT, tx.read(LEFT).orElse(0).asLong().add(1));
    tx.write(RIGHT, tx.read(RIGHT).orElse(0).asLong().add(1));
  }

  private static long valueOf(Database db, Key key) {
    return db.run(tx -> tx.get(key)).map(Value::asLong).orElse(0L);
  }
}
