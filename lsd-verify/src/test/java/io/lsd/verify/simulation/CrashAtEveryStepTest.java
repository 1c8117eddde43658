package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.api.Statistics;
import io.lsd.cc.engine.Engine;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A step is any message, sync, read or timer. Each partition is a home or a participant. */
class CrashAtEveryStepTest {
  private static final long DEADLINE_MILLIS = 2000;

  /** By then an undisturbed transaction has ended on all partitions. */
  private static final long PROTOCOL_MICROS = 300 * MILLISECOND;

  static Stream<Arguments> enginesAndShapes() {
    return Engine.ALL.stream()
        .flatMap(
            engine -> Stream.of(Shape.values()).map(shape -> Arguments.of(engine.name(), shape)));
  }

  @ParameterizedTest
  @MethodSource("enginesAndShapes")
  void undisturbedTransactionTakesItsRouteAndLeavesNothingBehind(String engine, Shape shape) {
    Scene scene = new Scene(Engine.named(engine), shape, DEADLINE_MILLIS);
    scene.world.timeline().runFor(PROTOCOL_MICROS);

    assertThat(scene.world.servers())
        .allSatisfy(server -> assertThat(server.leftovers()).isEmpty());
    assertThat(scene.stored()).isEqualTo(shape.result);
    Statistics statistics = scene.client.statistics();
    assertThat(statistics.twoPhaseCommits()).isEqualTo(shape == Shape.ONE_CALL ? 0 : 1);
    assertThat(statistics.resolveRoundCommits())
        .isEqualTo(shape == Shape.RESOLVE_ROUND && Engine.named(engine).isLazy() ? 1 : 0);
  }

  @ParameterizedTest
  @MethodSource("enginesAndShapes")
  void clientCrashAppliesAllOrNothingAndFreesTheKeysWithinTenSeconds(String engine, Shape shape) {
    Set<Map<Key, Long>> results = new HashSet<>();
    for (int step = 1; ; step++) {
      Scene scene = new Scene(Engine.named(engine), shape, 30_000);
      if (!reaches(scene, scene.client.machine(), step)) {
        break;
      }
      scene.client.machine().kill();
      scene.world.awaitIdle(10 * SECOND);
      Map<Key, Long> stored = scene.stored();
      if (scene.hasEnded()) {
        assertThat(stored).as("step %d", step).isEqualTo(shape.result);
      }
      results.add(stored);
    }
    assertThat(results).containsExactlyInAnyOrder(Map.of(), shape.result);
  }

  @ParameterizedTest
  @MethodSource("enginesAndShapes")
  void serverThatIsBackBeforeTheDeadlineLetsItCommitExactlyOnce(String engine, Shape shape) {
    assertThat(crashEachServer(engine, shape, 5 * MILLISECOND)).containsExactly(true);
  }

  @ParameterizedTest
  @MethodSource("enginesAndShapes")
  void serverThatStaysDownLeavesAllOrNothingAsTheClientIsTold(String engine, Shape shape) {
    assertThat(crashEachServer(engine, shape, 15 * SECOND)).containsExactlyInAnyOrder(true, false);
  }

  /** Returns the outcomes that occurred. */
  private static Set<Boolean> crashEachServer(String engine, Shape shape, long downMicros) {
    Set<Boolean> outcomes = new HashSet<>();
    for (int partition = 0; partition < 3; partition++) {
      for (boolean losesUnsynced : List.of(true, false)) {
        for (int step = 1; ; step++) {
          Scene scene = new Scene(Engine.named(engine), shape, DEADLINE_MILLIS);
          SimulatedServer server = scene.world.servers().get(partition);
          if (!reaches(scene, server.machine(), step)) {
            break;
          }
          server.crash(losesUnsynced ? 0 : server.disk().unsyncedBatches());
          scene.world.timeline().runFor(downMicros);
          server.start();
          boolean committed = scene.clientIsToldItCommitted();
          assertThat(scene.stored())
              .as("partition %d, step %d, loses unsynced: %s", partition, step, losesUnsynced)
              .isEqualTo(committed ? shape.result : Map.of());
          outcomes.add(committed);
        }
      }
    }
    return outcomes;
  }

  private static boolean reaches(Scene scene, Machine machine, int step) {
    return scene.world.timeline().runUntil(() -> machine.steps() >= step, PROTOCOL_MICROS);
  }
}
