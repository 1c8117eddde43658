package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client dies or its messages linger, at chosen points of the protocol. */
class AbandonedCommitTest {
  private static final long LATE_MICROS = 20 * SECOND;

  @ParameterizedTest
  @ValueSource(strings = {"2pl", "2pl-lsd"})
  void locksOfAClientThatDiesBeforeItsCommitAreFreedWithinTenSeconds(String engine) {
    World world = new World(Conditions.plain(Engine.named(engine), 1), new Random(1), null);
    SimulatedClient client = world.newClient(60_000);
    CompletableFuture<?> never = new CompletableFuture<>();
    CompletableFuture<?> run =
        client.run(
            tx ->
                tx.read(Shape.key(0), true)
                    .thenCompose(future -> tx.isTrue(future.exists()))
                    .thenCompose(exists -> never));
    world.timeline().runFor(20 * SECOND);
    assertThat(run).isNotDone();
    assertThat(world.servers().get(0).leftovers()).containsKey(PartitionStatus.LOCKS);

    client.machine().kill();

    world.await("a writer", world.newClient(30_000).run(Shape.ONE_CALL::body), 10 * SECOND);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void clientThatDiesAfterOneOfTwoPreparesAppliesNothing(String engine) {
    Scene scene = new Scene(Engine.named(engine), Shape.ONE_STEP_HOME, 30_000);
    holdBack(scene, secondPrepare(), Message.LOST);

    assertThat(storedAfterTheClientDies(scene, 1)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ-lsd", "2pl-lsd"})
  void clientThatDiesAfterTheResolveRoundAppliesNothing(String engine) {
    Scene scene = new Scene(Engine.named(engine), Shape.RESOLVE_ROUND, 30_000);
    holdBack(scene, message -> message.request() instanceof Request.Commit, Message.LOST);

    assertThat(storedAfterTheClientDies(scene, 2)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void clientThatDiesAfterTheDecisionAppliesEverythingThoughNobodyIsTold(String engine) {
    Scene scene = new Scene(Engine.named(engine), Shape.VALUES_WITH_DECISION, 30_000);
    holdBack(
        scene,
        message ->
            message.reply() instanceof Reply.Committed
                || message.request() instanceof Request.Finish,
        Message.LOST);

    assertThat(storedAfterTheClientDies(scene, 2)).isEqualTo(Shape.VALUES_WITH_DECISION.result);
  }

  @ParameterizedTest
  @CsvSource({
    "occ, false", "2pl, false", "occ-lsd, false", "2pl-lsd, false",
    "occ, true", "2pl, true", "occ-lsd, true", "2pl-lsd, true"
  })
  void prepareOrDecisionThatArrivesAfterRecoveryAppliesNothing(String engine, boolean restart) {
    for (Predicate<Message> late :
        List.of(secondPrepare(), message -> message.request() instanceof Request.Commit)) {
      Scene scene = new Scene(Engine.named(engine), Shape.ONE_STEP_HOME, 30_000);
      holdBack(scene, late, List.of(LATE_MICROS));
      assertThat(inDoubt(scene)).isPositive();
      scene.client.machine().kill();
      scene.world.timeline().runFor(10 * SECOND);
      assertThat(inDoubt(scene)).isZero();
      if (restart) {
        scene.world.servers().forEach(server -> server.crash(0));
        scene.world.servers().forEach(SimulatedServer::start);
      }

      assertThat(scene.world.wire().isQuiet()).isFalse();
      assertThat(scene.stored()).isEmpty();
    }
  }

  /** Matches the prepares for another partition than the first one that was sent any. */
  private static Predicate<Message> secondPrepare() {
    Set<Machine> prepared = new LinkedHashSet<>();
    return message -> {
      if (message.request() instanceof Request.Prepare) {
        prepared.add(message.server());
        return !prepared.iterator().next().equals(message.server());
      }
      return false;
    };
  }

  /** Runs the protocol as far as it gets without these messages. */
  private static void holdBack(Scene scene, Predicate<Message> which, List<Long> delays) {
    scene.world.wire().setWeather(message -> which.test(message) ? delays : Message.ON_TIME);
    scene.world.timeline().runFor(SECOND / 10);
    scene.world.wire().setWeather(message -> Message.ON_TIME);
  }

  private static Map<Key, Long> storedAfterTheClientDies(Scene scene, int leastInDoubt) {
    assertThat(inDoubt(scene)).isGreaterThanOrEqualTo(leastInDoubt);
    scene.client.machine().kill();
    scene.world.awaitIdle(10 * SECOND);
    return scene.stored();
  }

  private static long inDoubt(Scene scene) {
    return scene.world.servers().stream()
        .mapToLong(server -> server.partition().status().figure(PartitionStatus.IN_DOUBT))
        .sum();
  }
}
