package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Scene.MINUTE;

import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.cc.engine.Engine;
import io.lsd.client.history.Feed;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.history.HistoryStatus;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A cluster of two partitions for a scripted run with a history. */
abstract class HistoryScene {
  static final Duration DAY = Duration.ofDays(1);
  static final long AHEAD_MILLIS = 30_000;
  static final Key X = Shape.key(0);
  static final Key Y = Shape.key(1);

  World world;
  SimulatedClient operator;
  Predicate<Message> lost = message -> false;

  void start(Conditions conditions, long seed) {
    world = new World(conditions, new Random(seed), null);
    world.wire().setWeather(message -> lost.test(message) ? Message.LOST : Message.ON_TIME);
    operator = client();
  }

  @BeforeEach
  void start() {
    start(Conditions.plain(Engine.OCC_LSD, 2), 1);
  }

  SimulatedClient client() {
    return world.newClient(30_000);
  }

  <T> T await(CompletableFuture<T> future) {
    return world.await("a call", future, MINUTE);
  }

  CompletableFuture<HistoryStatus> keep() {
    return operator.history().keep(DAY, HistoryClient.SAME_SIZE);
  }

  /** A feed asks nothing, and so moves no clock, until it is read. */
  Feed switchOnAndOpen() {
    await(keep());
    return await(operator.history().fromNow(Span.ALL));
  }

  void setAhead(int partition) {
    world.servers().get(partition).machine().advanceWall(AHEAD_MILLIS);
  }

  static CompletableFuture<?> write(SimulatedClient client, Key... keys) {
    return client.run(
        tx -> {
          Stream.of(keys).forEach(key -> tx.write(key, LazyLong.of(1)));
          return CompletableFuture.allOf();
        });
  }

  /** The partition of the key that is written is the home, and the other only reads. */
  static CompletableFuture<?> copy(Operations tx, Key from, Key to) {
    return tx.read(from, false).thenAccept(value -> tx.write(to, value.orElse(0)));
  }

  /** The keys of the next so many commits. */
  List<Set<EncodedKey>> read(Feed feed, int count) {
    List<Set<EncodedKey>> commits = new ArrayList<>();
    while (commits.size() < count) {
      await(feed.ready(Feed.FOR_EVER));
      feed.take(Feed.FOR_EVER).forEach(commit -> commits.add(commit.results().writes().keySet()));
    }
    return commits;
  }
}
