package io.lsd.verify.simulation;

import io.lsd.cc.engine.Engine;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The cluster and the hardware of one run.
 *
 * @param replicated whether a partition's leader can be deposed without knowing
 * @param networkMicros the longest that a message normally takes; likewise for a sync and a read
 * @param shortPages whether the disk stops reads early, as it does for large values
 */
record Conditions(
    Engine engine,
    int partitions,
    boolean replicated,
    long memoryBytes,
    long cacheBytes,
    long networkMicros,
    long syncMicros,
    long readMicros,
    boolean shortPages,
    boolean clocksDiffer) {

  private static final long PLENTY_BYTES = 64 << 20;

  /** Ample memory, quick hardware and true clocks. */
  static Conditions plain(Engine engine, int partitions) {
    return plain(engine, partitions, false);
  }

  static Conditions plain(Engine engine, int partitions, boolean replicated) {
    return new Conditions(
        engine, partitions, replicated, PLENTY_BYTES, PLENTY_BYTES, 300, 1000, 100, false, false);
  }

  /** Convoys need a lazy engine and several partitions. */
  static Conditions random(RandomGenerator random, boolean forConvoys) {
    List<Engine> engines = Engine.ALL.stream().filter(one -> one.isLazy() || !forConvoys).toList();
    return new Conditions(
        engines.get(random.nextInt(engines.size())),
        (int) oneOf(random, forConvoys ? 3 : 1, 2, 2, 3, 3, 4),
        random.nextBoolean(),
        oneOf(random, 48 << 10, PLENTY_BYTES, PLENTY_BYTES, PLENTY_BYTES),
        oneOf(random, 0, 1000, PLENTY_BYTES),
        oneOf(random, 100, 1000, 20_000),
        oneOf(random, 200, 3000, 40_000),
        oneOf(random, 50, 500, 20_000),
        random.nextInt(4) == 0,
        random.nextBoolean());
  }

  static long oneOf(RandomGenerator random, long... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
