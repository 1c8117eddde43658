package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;

import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.engine.Engine;
import io.lsd.verify.workload.WorkloadClient;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One client's transaction on three partitions, for a test to disturb. Its timing is fixed. */
final class Scene {
  static final long MINUTE = 60 * SECOND;

  final World world;
  final SimulatedClient client;
  private final CompletableFuture<?> commit = new CompletableFuture<>();

  Scene(Engine engine, Shape shape, long deadlineMillis) {
    world = new World(Conditions.plain(engine, 3), new Random(1), null);
    client = world.newClient(deadlineMillis);
    client
        .machine()
        .after(
            SECOND / 50,
            () ->
                client
                    .run(shape::body)
                    .thenRun(() -> commit.complete(null))
                    .exceptionally(commitFailed()));
  }

  private Function<Throwable, Void> commitFailed() {
    return failure -> {
      commit.completeExceptionally(failure);
      return null;
    };
  }

  boolean hasEnded() {
    return commit.isDone();
  }

  /** Whether the client learns that it committed, if need be by asking afterwards. */
  boolean clientIsToldItCommitted() {
    Throwable failure = world.await("the commit", commit.handle((done, e) -> e), MINUTE);
    if (failure != null
        && WorkloadClient.cause(failure) instanceof OutcomeUnknownException unknown) {
      return world.await("its outcome", world.newClient(30_000).committed(unknown.id()), MINUTE);
    }
    if (failure != null && !(WorkloadClient.cause(failure) instanceof UnavailableException)) {
      throw new AssertionError(failure);
    }
    return failure == null;
  }

  /** The whole store, once no lock, vote or decision is left. */
  Map<Key, Long> stored() {
    return stored(world);
  }

  static Map<Key, Long> stored(World world) {
    world.awaitIdle(MINUTE);
    Map<Key, Long> rows = new TreeMap<>();
    CompletableFuture<?> read =
        world
            .newClient(1000)
            .snapshot(
                null,
                tx ->
                    tx.scan(KeyRange.all(), 100)
                        .thenAccept(
                            all -> all.forEach(row -> rows.put(row.key(), row.value().asLong()))));
    world.await("the snapshot", read, MINUTE);
    return rows;
  }
}
