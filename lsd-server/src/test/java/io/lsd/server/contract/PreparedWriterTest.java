package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.twopc.message.PartitionStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What others meet while a transaction is prepared on partition 1 and undecided at its home. */
class PreparedWriterTest {
  /** Writes a key on partition 1, and stays prepared there until it is let go. */
  private static final class Writer {
    private final CompletableFuture<Void> prepared = new CompletableFuture<>();
    private final CompletableFuture<Void> go = new CompletableFuture<>();
    private final Cluster cluster;
    private final Transaction tx;
    private CompletableFuture<Void> committed;

    Writer(Cluster cluster) {
      this.cluster = cluster;
      this.tx = cluster.connect(Limits.DEFAULT_DEADLINE, this::holdTheDecision).begin();
      // Ages go by the millisecond, and this one must be the oldest.
      Threads.dawdle(Duration.ofMillis(2));
    }

    private void holdTheDecision(Link.Call call) {
      if (call.isCommit()) {
        prepared.complete(null);
        go.thenRun(call::send);
      } else {
        call.send();
      }
    }

    void prepare(Key key, long value) {
      tx.write(key, value);
      // The partition with the most writes becomes the home.
      tx.write(cluster.space.x, value);
      tx.write(cluster.space.group(0).key(), value);
      committed = Threads.start(() -> assertThat(tx.commit()).isTrue());
      prepared.join();
    }

    /** Starts the other work, and commits once that has finished or waits for a lock. */
    void commitDuring(Runnable other) {
      CompletableFuture<Void> running = Threads.start(other);
      Cluster.eventually(
          () ->
              assertThat(running.isDone() || cluster.figure(PartitionStatus.PARKED) > 0).isTrue());
      go.complete(null);
      committed.join();
      running.join();
    }
  }

  static Stream<Layout> layouts() {
    return Layout.with(2);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aSecondWriterCannotBreakWithItWhatEachKeepsAlone(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      Key high = space.group(1).key("high");
      Key low = space.group(1).key("low");
      space.put(high, 10);
      space.put(low, 5);
      Writer first = new Writer(cluster);
      Transaction second = space.elder();
      second.write(low, 8);
      Transaction asker = space.db.begin();
      assertThat(asker.isTrue(asker.read(high).asLong().gt(asker.read(low).asLong()))).isTrue();

      first.prepare(high, 7);
      first.commitDuring(() -> assertThat(second.commit()).isTrue());

      assertThat(asker.commit()).isFalse();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aConditionAskedMeanwhileCannotOutliveItsAnswer(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      Key high = space.group(1).key("high");
      Key low = space.group(1).key("low");
      space.put(high, 10);
      space.put(low, 5);
      Writer first = new Writer(cluster);
      Transaction second = space.elder();
      second.write(low, 8);
      Transaction asker = space.db.begin();
      first.prepare(high, 7);

      first.commitDuring(
          () -> {
            assertThat(asker.isTrue(asker.read(high).asLong().gt(asker.read(low).asLong())))
                .isTrue();
            assertThat(second.commit()).isTrue();
          });

      assertThat(asker.commit()).isFalse();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void anotherClientSeesItEverywhereAsSoonAsItIsAcknowledged(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      Database other = cluster.connect(Limits.DEFAULT_DEADLINE);
      List<Supplier<Boolean>> looks = new ArrayList<>();
      AtomicLong latest = new AtomicLong();
      looks.add(() -> other.run(tx -> tx.get(space.y)).equals(Optional.of(Value.of(latest.get()))));
      looks.add(() -> other.run(tx -> tx.isTrue(tx.read(space.y).eq(latest.get()))));
      looks.add(() -> other.run(tx -> tx.read(space.y).eq(latest.get())).get());
      looks.add(
          () ->
              other.run(tx -> Space.numbers(tx.scan(space.range("y"), 1))).contains(latest.get()));
      looks.add(
          () ->
              other
                  .snapshot(view -> view.get(space.y))
                  .equals(Optional.of(Value.of(latest.get()))));

      for (int round = 0; round < 30; round++) {
        long value = latest.incrementAndGet();
        space.db.execute(
            tx ->
                Stream.of(space.x, space.group(0).key(), space.y)
                    .forEach(key -> tx.write(key, value)));

        assertThat(looks.get(round % looks.size()).get()).as("round %d", round).isTrue();
      }
    }
  }
}
